// Writing needs no Schema, so a run that reads no file does not pay for building one.
import { jsonLine } from "../../text/printable.ts"
import { type Action, isFailure, type Outcome, type Plan } from "../plan/action.ts"
import { DEFAULT_OPTIONS, isPlainRule, type SyncOptions } from "../model/options.ts"
import { whySkipped } from "../render/actions.ts"
import { tally } from "../plan/tally.ts"
import type { Amendment } from "../undo/amendment.ts"
import type { Journal, JournalEntry } from "../undo/journal.ts"

export const PLAN_VERSION = 2
export const JOURNAL_VERSION = 1
export const AMENDMENT_VERSION = 1

/** A plan, with what it is for. The roots are absolute, with `host:` before a remote one. */
export interface SavedPlan<Actions = ReadonlyArray<Action>> extends Plan<Actions> {
  readonly source: string
  readonly destination: string
  readonly options: SyncOptions
}

const octal = (mode: number | undefined): string | undefined => mode?.toString(8).padStart(3, "0")

const fieldsOf = (action: Action): object => {
  const head = { type: "action", action: action.action, path: action.path }
  if (action.action === "skip") return { ...head, reason: action.reason, detail: action.detail, expect: action.expect }
  const { attributes, expect, ...verb } = action
  const was = action.action === "chmod" ? octal(action.was) : undefined
  return { ...head, ...verb, ...attributes, mode: octal(attributes.mode), was, expect }
}

/** What an apply adds to the lines of its plan. */
export interface Results {
  readonly outcomes: ReadonlyArray<Outcome | undefined>
  readonly traffic?: { readonly sent: number; readonly received: number } | undefined
}

/** A script that looks for `failed` finds every path that made the exit code 1, those that were never tried too. */
const resultOf = (action: Action, outcome: Outcome | undefined): Outcome =>
  action.action === "skip" && isFailure(action)
    ? { result: "failed", error: whySkipped(action) }
    : (outcome ?? { result: "skipped" })

/** A plan of any `type`. Only that of a sync, whose type is `plan`, can be read back. */
export function* actionLines(
  type: "plan" | "undo" | "restore",
  header: object,
  plan: Plan<Iterable<Action>>,
  results?: Results,
): Generator<string> {
  yield jsonLine({ type, version: 1, ...header })
  let index = 0
  for (const action of plan.actions) {
    yield jsonLine({ ...fieldsOf(action), ...(results && resultOf(action, results.outcomes[index++])) })
  }
  const { counts, bytes } = tally(plan)
  const ending = results && { failed: tally(plan, results.outcomes).failed, ...results.traffic }
  yield jsonLine({ type: "summary", counts, bytes, unlisted: plan.unlisted, ...ending })
}

const FIRST_OPTIONS: ReadonlyArray<string> = [
  ...Object.keys(DEFAULT_OPTIONS),
  "noGroup",
  "noHardLinks",
  "omitDirTimes",
  "modifyWindow",
  "maxDelete",
  "bareName",
]

/** The first release passes over what it does not know, so only the version keeps it from carrying a plan out wrongly. */
const versionFor = (options: SyncOptions): number =>
  options.rules.every(isPlainRule) &&
  Object.entries(options).every(([name, value]) => value === undefined || FIRST_OPTIONS.includes(name))
    ? 1
    : PLAN_VERSION

export const planLines = (plan: SavedPlan<Iterable<Action>>, results?: Results): Generator<string> => {
  const { source, destination, options } = plan
  return actionLines("plan", { version: versionFor(options), source, destination, options }, plan, results)
}

function* pathLines(header: object, entries: Iterable<JournalEntry | Amendment>): Generator<string> {
  yield JSON.stringify(header)
  let paths = 0
  for (const entry of entries) {
    paths++
    yield `{"type":"path",${JSON.stringify(entry).slice(1)}`
  }
  yield JSON.stringify({ type: "summary", paths })
}

export const journalLines = ({ entries, ...header }: Journal): Iterable<string> =>
  pathLines({ type: "journal", version: JOURNAL_VERSION, ...header }, entries)

export const amendmentLines = (amendments: ReadonlyArray<Amendment>): Iterable<string> =>
  pathLines({ type: "amendment", version: AMENDMENT_VERSION }, amendments)
