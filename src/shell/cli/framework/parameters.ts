// The `Options` and `Args` that hold a user's own text.
//
// @effect/cli trims such text, takes `--help` or `no` in it for its own, forgets the order of repeated options, and
// needs quadratic time for many values. So the strict check hands it all values of a parameter as one word of JSON,
// and these open that word again.
import * as Args from "@effect/cli/Args"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import * as ValidationError from "@effect/cli/ValidationError"
import * as Effect from "effect/Effect"
import type { Definition, Definitions, ValueOf } from "../../../core/sync/request/definition.ts"
import type { Given, Reader } from "../../../core/text/readers.ts"

export const seal = (values: ReadonlyArray<Given>): string => JSON.stringify(values)
const unseal = (word: string): ReadonlyArray<Given> => JSON.parse(word) as ReadonlyArray<Given>
const textsIn = (word: string): ReadonlyArray<string> => unseal(word).map(({ text }) => text)

/** Without `help`, it is accepted but not listed. */
export const flag = (name: string, help?: string): Options.Options<boolean> =>
  help === undefined ? Options.boolean(name) : Options.withDescription(Options.boolean(name), help)

const sealed = (name: string, placeholder: string, help: string): Options.Options<string> =>
  Options.text(name).pipe(Options.withPseudoName(placeholder), Options.withDescription(help))

/** An option that takes one value, and may be left out. */
export const valued = <A>(name: string, reader: Reader<A>, help: string): Options.Options<A | undefined> =>
  sealed(name, reader.placeholder, help).pipe(
    Options.mapEffect((word) => {
      const [text = ""] = textsIn(word)
      const wrong = () => ValidationError.invalidValue(HelpDoc.p(`--${name} needs ${reader.expected}, not "${text}"`))
      return Effect.mapError(Effect.fromNullable(reader.read(text)), wrong)
    }),
    Options.withDefault(undefined),
  )

/** An option that may be given many times. With an empty placeholder it takes no value, and its places tell all. */
export const repeated = (name: string, placeholder: string, help: string): Options.Options<ReadonlyArray<Given>> =>
  sealed(name, placeholder, help).pipe(
    Options.repeated,
    Options.map((words) => words.flatMap(unseal)),
  )

const optionOf = ({ name, short, help = "", reader, each }: Definition): Options.Options<unknown> => {
  const option: Options.Options<unknown> = reader
    ? valued(name, reader, help)
    : each === undefined
      ? flag(name, help)
      : repeated(name, each ?? "", help)
  return short === undefined ? option : Options.withAlias(option, short)
}

type OptionsOf<Table> = { readonly [Key in keyof Table]: Options.Options<ValueOf<Table[Key]>> }

export const optionsOf = <Table extends Definitions>(table: Table): OptionsOf<Table> =>
  Object.fromEntries(Object.entries(table).map(([key, definition]) => [key, optionOf(definition)])) as OptionsOf<Table>

/** The options among the words of each `verbatim`, by its descriptor. */
export const verbatimOptions = new WeakMap<object, Definitions>()

/**
 * All the words of a command that follows another program's grammar, and so reads them itself. `table` is for the
 * help, the manual and the completions.
 */
export const verbatim = (usage: string, table: Definitions): Args.Args<ReadonlyArray<string>> => {
  const word = Args.text({ name: usage })
  verbatimOptions.set(word, table)
  return Args.map(word, textsIn)
}

export const operand = (name: string): Args.Args<string> => Args.map(Args.text({ name }), (word) => textsIn(word)[0]!)

export const operands = (name: string, least: number, most: number = Infinity): Args.Args<ReadonlyArray<string>> =>
  Args.text({ name }).pipe(
    Args.between(least, most),
    Args.map((words) => words.flatMap(textsIn)),
  )
