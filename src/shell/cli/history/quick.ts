// Runs a well-formed `add`, `list` or `query` without loading Effect or @effect/cli. Whatever is in doubt, or goes
// wrong, is left to the whole command, so that there is one place for help and for error messages.
import { KINDS, type KindName } from "../../../core/history/kinds.ts"
import { addEntries } from "../../history/add.ts"
import { type Store, storeOf } from "../../history/layout.ts"
import { type ListOptions, listEntries, listTexts, type QueryOptions, queryPaths } from "../../history/list.ts"
import { commandArguments } from "../../process/arguments.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { moment } from "../framework/moment.ts"
import { anyText, wholeNumber } from "../../../core/text/readers.ts"
import type { CommandSpec } from "../framework/spec.ts"
import { isPaused, withEntryAsOperand } from "./adding.ts"
import { type Form, hasOneForm, noMatch, printList, printTexts, wantedFor } from "./listing.ts"
import { warn } from "./print.ts"
import { awaitedDmToolsFile, startUpkeep } from "./upkeep.ts"

type Parameters = Pick<CommandSpec, "name" | "options" | "operands">

/** The build reads these from the commands' definitions. */
declare const QUICK_COMMANDS: Readonly<Record<KindName, ReadonlyArray<Parameters>>>

const READERS = [wholeNumber(0), anyText("DIR"), anyText("NAME"), moment]

/** By their long names. */
type Options = ListOptions & QueryOptions & Form & { readonly list?: boolean }

/** The options and operands, if each option is spelt on its own and given once, with a good value. */
const readPlainly = (command: Parameters, args: ReadonlyArray<string>) => {
  const options: Record<string, unknown> = {}
  const operands: string[] = []
  for (let at = 0; at < args.length; at++) {
    const word = args[at]!
    if (word === "--") {
      operands.push(...args.slice(at + 1))
      break
    }
    if (!word.startsWith("-")) {
      operands.push(word)
      continue
    }
    const [, typed = word, inline] = /^(--[^=]+)=(.*)$/s.exec(word) ?? []
    const option = command.options.find(({ name, short }) => typed === `--${name}` || (short && typed === `-${short}`))
    if (!option || option.name in options || (inline !== undefined && !option.value)) return undefined
    const text = option.value ? (inline ?? args[++at] ?? "-") : ""
    const reader = READERS.find(({ placeholder }) => placeholder === option.value?.placeholder)
    options[option.name] = option.value ? reader?.read(text) : true
    if (text.startsWith("-") || options[option.name] === undefined) return undefined
  }
  // JSON has no Infinity.
  const { least, most } = command.operands[0]!
  const fits = operands.length >= least && operands.length <= (most ?? Infinity) && hasOneForm(options)
  return fits ? { options: options as Options, operands } : undefined
}

const VERBS: Record<string, (store: Store, options: Options, operands: ReadonlyArray<string>) => ExitCode | void> = {
  add: (store, _, texts) => (isPaused() ? undefined : addEntries(store, texts, Date.now())),
  list: (store, options, words) => {
    const wanted = wantedFor({ ...options, words })
    printList(store.kind, { entries: () => listEntries(store, wanted), texts: () => listTexts(store, wanted) }, options)
  },
  query: (store, { list, exclude, ...form }, words) => {
    const paths = queryPaths(store, words, { exclude, limit: list ? Infinity : 1 }, Date.now())
    if (paths.length > 0) return printTexts(store.kind, [paths], form)
    warn("cwd-history query", noMatch(words, exclude))
    return ExitCode.failed
  },
}

/** Ends the process, unless the command line needs the whole command. */
export const runQuickly = (name: KindName): void => {
  const [verb, ...args] = withEntryAsOperand(commandArguments())
  const command = QUICK_COMMANDS[name].find((candidate) => candidate.name === verb)
  const request = command && readPlainly(command, args)
  if (!request) return
  try {
    const store = storeOf(KINDS[name])
    if (awaitedDmToolsFile(store)) return
    const code = VERBS[command.name]!(store, request.options, request.operands)
    startUpkeep(store)
    process.exit(code ?? ExitCode.done)
  } catch {
    // The whole command meets the same error, and words it.
  }
}
