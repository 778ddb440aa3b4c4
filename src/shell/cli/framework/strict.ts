// @effect/cli parses too loosely for a tool that deletes. It takes `--delete=never` for true, an unknown flag for a path
// and the next flag for a missing value, and it finds its own `--wizard` and `--log-level` anywhere. So it only gets to
// see arguments that were checked here, and written again in the one form that it reads reliably.
import { parseArgs } from "node:util"
import * as Either from "effect/Either"
import { nearest } from "../../../core/text/nearest.ts"
import { parseRsync, isRsyncOption } from "../../../core/sync/request/rsync-arguments.ts"
import type { Given } from "../../../core/text/readers.ts"
import { pastedWord } from "../../../core/text/shell-word.ts"
import { seal } from "./parameters.ts"
import { type CommandSpec, listedCommands, listedOptions, type OptionSpec, operandsUsage, type Value } from "./spec.ts"

/** What a command line asks for. */
export type Request =
  | { readonly kind: "run"; readonly normalised: ReadonlyArray<string> }
  | { readonly kind: "help" | "version" }
  | { readonly kind: "completions"; readonly shell: string }

export interface Located {
  readonly command: CommandSpec
  /** As typed: `hyla sync plan`. */
  readonly title: string
  readonly rest: ReadonlyArray<string>
  readonly parent?: CommandSpec
}

type Checked<A> = Either.Either<A, string>

const optionsOf = ({ options, commands, isVerbatim }: CommandSpec): ReadonlyArray<OptionSpec> => [
  ...(isVerbatim ? [] : options),
  ...commands.flatMap(optionsOf),
]

const tokenise = (command: CommandSpec, args: ReadonlyArray<string>) =>
  parseArgs({
    args: [...args],
    strict: false,
    tokens: true,
    options: Object.fromEntries(
      optionsOf(command).map(({ name, short, value }) => [
        name,
        { type: value ? "string" : "boolean", ...(short && { short }) } as const,
      ]),
    ),
  }).tokens

/** Follows the subcommand names, among which options may stand. */
export const locate = (command: CommandSpec, rest: ReadonlyArray<string>, title: string = command.name): Located => {
  if (command.commands.length === 0) return { command, title, rest }
  // Usually the name comes first, which spares setting the tokeniser up for the options of every command.
  const word = /^[a-z]/.test(rest[0] ?? "")
    ? { index: 0, value: rest[0] }
    : tokenise(command, rest).find((token) => token.kind === "positional")
  const child = command.commands.find(({ name }) => name === word?.value)
  if (!word || !child) return { command, title, rest }
  return { parent: command, ...locate(child, rest.toSpliced(word.index, 1), `${title} ${child.name}`) }
}

const suggest = (typed: string, candidates: ReadonlyArray<string>, prefix: string): string => {
  const meant = nearest(typed, candidates)
  return meant === undefined ? "see --help" : `did you mean ${prefix}${meant}?`
}

/** An option that is spelt right, but for another command, is no slip of the finger. */
const adviceOnUnknown = (typed: string, { command, title, parent }: Located): string => {
  const owner = parent?.commands.find((other) => listedOptions(other).some(({ name }) => name === typed))
  if (owner) return `it belongs to ${title.slice(0, -command.name.length)}${owner.name}`
  if (title.startsWith("hyla sync") && isRsyncOption(typed)) return "it belongs to hyla rsync"
  return suggest(typed, [...command.options.map(({ name }) => name), "help", "version"], "--")
}

const problemWithValue = (option: OptionSpec, typed: string, text: string | undefined, inline: boolean) => {
  if (!option.value) return text === undefined ? undefined : `${typed} takes no value`
  const { placeholder, choices } = option.value
  if (text === undefined) return `${typed} needs a value: ${typed} ${placeholder}`
  if (!inline && /^-[^ ]/.test(text)) {
    return `${typed} needs a value, but ${text} follows; if that is the value, write --${option.name}=${pastedWord(text)}`
  }
  return choices && !choices.includes(text) ? `${typed} needs one of ${choices.join(", ")}, not "${text}"` : undefined
}

const wordsOf = ({ choices }: Value, given: ReadonlyArray<Given>): ReadonlyArray<string> =>
  choices || given.length === 0 ? given.map(({ text }) => text) : [seal(given)]

const checkOperands = ({ command, title }: Located, given: ReadonlyArray<Given>): Checked<ReadonlyArray<string>> => {
  const misuse = (problem: string) =>
    Either.left(`${problem}; usage: ${title} ${operandsUsage(command.operands)}`.trimEnd())
  const words: string[] = []
  let used = 0
  for (const operand of command.operands) {
    const own = given.slice(used, used + operand.most)
    const wrong = own.find(({ text }) => operand.choices?.includes(text) === false)
    if (own.length < operand.least) return misuse("an argument is missing")
    if (wrong) {
      const noun = operand.placeholder.toLowerCase()
      return Either.left(`unknown ${noun} "${wrong.text}"; choose one of ${operand.choices!.join(", ")}`)
    }
    words.push(...wordsOf(operand, own))
    used += own.length
  }
  return used < given.length ? misuse("too many arguments") : Either.right(words)
}

const checkParameters = (located: Located): Checked<Request> => {
  const { command, title, rest } = located
  const options = new Map<OptionSpec, Given[]>()
  const operands: Given[] = []
  for (const token of tokenise(command, rest)) {
    if (token.kind === "positional") operands.push({ at: token.index, text: token.value })
    if (token.kind !== "option") continue
    const option = command.options.find(({ name }) => name === token.name)
    if (!option) return Either.left(`unknown option ${token.rawName}; ${adviceOnUnknown(token.name, located)}`)
    const problem = problemWithValue(option, token.rawName, token.value, token.inlineValue === true)
    if (problem) return Either.left(problem)
    const given = options.get(option) ?? []
    if (given.length > 0 && !option.repeats) return Either.left(`${token.rawName} is given twice`)
    if (token.value !== undefined || option.repeats) given.push({ at: token.index, text: token.value ?? "" })
    options.set(option, given)
  }
  const words = [...options].flatMap(([{ name, value, repeats }, given]) => [
    `--${name}`,
    ...(value ? wordsOf(value, given) : repeats ? [seal(given)] : []),
  ])
  return Either.map(checkOperands(located, operands), (last) => ({
    kind: "run",
    normalised: [...title.split(" ").slice(1), ...words, "--", ...last],
  }))
}

/** The request, or in one line what is wrong with it. */
export const check = (located: Located): Checked<Request> => {
  const { command, title, rest } = located
  if (command.isVerbatim) {
    const kind = Either.getOrUndefined(parseRsync(rest))?.asksFor
    const word = seal(rest.map((text, at) => ({ at, text })))
    return Either.right(kind ? { kind } : { kind: "run", normalised: [...title.split(" ").slice(1), "--", word] })
  }
  const tokens = tokenise(command, rest)
  const has = (name: string): boolean => tokens.some((token) => token.kind === "option" && token.name === name)
  // In a cluster, -h is rsync's "human-readable".
  if (has("help") || tokens.some((token) => token.kind === "option" && rest[token.index] === "-h")) {
    return Either.right({ kind: "help" })
  }
  if (has("version")) return Either.right({ kind: "version" })
  if (command.commands.length === 0) return checkParameters(located)

  const word = tokens.find((token) => token.kind === "positional")?.value
  const option = tokens.find((token) => token.kind === "option")
  if (option?.name === "completions") return Either.right({ kind: "completions", shell: option.value ?? word ?? "" })
  const names = listedCommands(command).map(({ name }) => name)
  const choice = `choose one of ${names.join(", ")}`
  if (word !== undefined) {
    return Either.left(
      `unknown command "${word}"; ${nearest(word, names) ? suggest(word, names, "") : `${choice}, or see --help`}`,
    )
  }
  if (option) {
    return Either.left(
      `unknown option ${option.rawName}; ${suggest(option.name, ["help", "version", "completions"], "--")}`,
    )
  }
  return Either.left(`a command is missing; ${choice}, or see --help`)
}
