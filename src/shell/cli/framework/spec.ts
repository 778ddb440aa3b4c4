// Reads a command's definition back from @effect/cli, for the strict check, the help, the manual and the completions.
// Its descriptors are plain tagged data, but it does not export their types. Those below are as of version 0.77.
import type { HelpDoc } from "@effect/cli/HelpDoc"
import type { Span } from "@effect/cli/HelpDoc/Span"
import * as Option from "effect/Option"
import { type Definition, placeholderOf } from "../../../core/sync/request/definition.ts"
import type { AnyCommand, Description } from "./command.ts"
import { verbatimOptions } from "./parameters.ts"

export interface Value {
  readonly placeholder: string
  /** Missing if it is the user's own text. */
  readonly choices?: ReadonlyArray<string> | undefined
}

export interface OptionSpec {
  readonly name: string
  readonly short?: string | undefined
  /** Empty if it is not listed. */
  readonly help: string
  /** Missing for a flag. */
  readonly value?: Value | undefined
  readonly repeats: boolean
}

export interface OperandSpec extends Value {
  readonly least: number
  readonly most: number
}

/** One that holds other commands has no parameters of its own. One with an empty summary is not listed. */
export interface CommandSpec extends Required<Description> {
  readonly name: string
  readonly options: ReadonlyArray<OptionSpec>
  readonly operands: ReadonlyArray<OperandSpec>
  readonly commands: ReadonlyArray<CommandSpec>
  /** It reads its own arguments. */
  readonly isVerbatim?: boolean | undefined
}

interface Single {
  readonly _tag: "Single"
  readonly name: string
  readonly aliases: ReadonlyArray<string>
  readonly pseudoName: Option.Option<string>
  readonly description: HelpDoc
  readonly primitiveType: { readonly _tag: string; readonly alternatives?: ReadonlyArray<readonly [string, unknown]> }
}

/** What a node wraps is its `args` in an `Args`. In an `Options` it is its `options`, or its `argumentOption`. */
interface Wrapper {
  readonly args?: Parameter
  readonly options?: Parameter
  readonly argumentOption?: Parameter
}

type Parameter =
  | Single
  | { readonly _tag: "Empty" }
  | { readonly _tag: "Both"; readonly left: Parameter; readonly right: Parameter }
  | ({ readonly _tag: "Map" | "WithDefault" } & Wrapper)
  | ({ readonly _tag: "Variadic" } & Wrapper & Record<"min" | "max", Option.Option<number>>)

type Descriptor =
  | ({ readonly _tag: "Standard"; readonly name: string; readonly description: HelpDoc } & Record<
      "options" | "args",
      Parameter
    >)
  | { readonly _tag: "Map"; readonly command: Descriptor }
  | { readonly _tag: "Subcommands"; readonly parent: Descriptor; readonly children: ReadonlyArray<Descriptor> }

const textOf = (span: Span): string =>
  span._tag === "Sequence"
    ? textOf(span.left) + textOf(span.right)
    : typeof span.value === "string"
      ? span.value
      : textOf(span.value)

const blocksOf = (doc: HelpDoc): ReadonlyArray<HelpDoc> =>
  doc._tag === "Sequence" ? [...blocksOf(doc.left), ...blocksOf(doc.right)] : [doc]

export const paragraphsOf = (doc: HelpDoc): ReadonlyArray<string> =>
  blocksOf(doc).flatMap((block) => (block._tag === "Paragraph" ? textOf(block.value) : []))

const examplesOf = (doc: HelpDoc): CommandSpec["examples"] =>
  blocksOf(doc)
    .flatMap((block) => (block._tag === "DescriptionList" ? block.definitions : []))
    .map(([line, effect]) => [textOf(line), paragraphsOf(effect).join(" ")])

type Counted = readonly [single: Single, least: number, most: number]

/** Each parameter, with how often it may be given. */
const singlesIn = (node: Parameter, least: number = 1, most: number = 1): ReadonlyArray<Counted> => {
  if (node._tag === "Empty") return []
  if (node._tag === "Single") return [[node, least, most]]
  if (node._tag === "Both") return [...singlesIn(node.left), ...singlesIn(node.right)]
  const inner = (node.args ?? node.options ?? node.argumentOption)!
  if (node._tag !== "Variadic") return singlesIn(inner, node._tag === "WithDefault" ? 0 : least, most)
  return singlesIn(inner, Option.getOrUndefined(node.min) ?? 0, Option.getOrUndefined(node.max) ?? Infinity)
}

const valueOf = ({ pseudoName, primitiveType }: Single): Value => {
  const choices = primitiveType.alternatives?.map(([choice]) => choice)
  return { placeholder: Option.getOrUndefined(pseudoName) ?? choices?.join("|") ?? "TEXT", choices }
}

const optionOf = ([single, , most]: Counted): OptionSpec => ({
  name: single.name,
  short: single.aliases[0],
  help: paragraphsOf(single.description).join(" "),
  value: single.primitiveType._tag === "Bool" || valueOf(single).placeholder === "" ? undefined : valueOf(single),
  repeats: most > 1,
})

const optionFrom = (definition: Definition): OptionSpec => {
  const { name, short, help = "", each } = definition
  const placeholder = placeholderOf(definition)
  return {
    name,
    short,
    help,
    value: placeholder === undefined ? undefined : { placeholder },
    repeats: each !== undefined,
  }
}

const read = (node: Descriptor): CommandSpec => {
  if (node._tag === "Map") return read(node.command)
  if (node._tag === "Subcommands") return { ...read(node.parent), commands: node.children.map(read) }
  const [summary = "", ...notes] = paragraphsOf(node.description)
  const table = singlesIn(node.args)
    .map(([single]) => verbatimOptions.get(single))
    .find(Boolean)
  return {
    name: node.name,
    isVerbatim: table && true,
    summary,
    notes,
    examples: examplesOf(node.description),
    options: table ? Object.values(table).map(optionFrom) : singlesIn(node.options).map(optionOf),
    operands: singlesIn(node.args).map(([single, least, most]) => ({ ...valueOf(single), least, most })),
    commands: [],
  }
}

export const specOf = (command: AnyCommand): CommandSpec => read(command.descriptor as unknown as Descriptor)

export const listedCommands = ({ commands }: CommandSpec): ReadonlyArray<CommandSpec> =>
  commands.filter(({ summary }) => summary !== "")

export const listedOptions = ({ options }: CommandSpec): ReadonlyArray<OptionSpec> =>
  options.filter(({ help }) => help !== "")

/** `SRC DEST`, `[WORD...]`, `[DEST [PATH]]` */
export const operandsUsage = ([first, ...rest]: ReadonlyArray<OperandSpec>): string => {
  if (!first) return ""
  const words = `${first.placeholder}${first.most === Infinity ? "..." : ""} ${operandsUsage(rest)}`.trimEnd()
  return first.least === 0 ? `[${words}]` : words
}
