import { type Action, isFailure } from "../../../core/sync/plan/action.ts"
import type { PackedPlan } from "../../../core/sync/plan/action-list.ts"
import {
  actionRenderer,
  type ForgetCommand,
  inReadingOrder,
  isShown,
  shownPath,
  whySkipped,
} from "../../../core/sync/render/actions.ts"
import { foldedText } from "../../../core/sync/render/folded.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { type Tally, tally } from "../../../core/sync/plan/tally.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import { bytesHeld } from "../../../core/sync/undo/runs.ts"
import { formatBytes, plural } from "../../../core/text/units.ts"
import { wrap } from "../../../core/text/width.ts"
import { STDOUT, type Stream, terminalOf, wantsColour } from "../../process/output.ts"
import type { Screen } from "./screen.ts"

const USUAL_ROWS = 24
/** The command itself, the blank line before the summary, and the next prompt. */
const ROWS_AROUND = 3
const NEWER_TO_NAME = 10
/** These are the same on every run, and no fault. */
const LASTING: ReadonlyArray<Action["reason"]> = ["special", "mount-point", "holds-undo"]

const isNewer = (action: Action): boolean => action.action === "skip" && action.reason === "destination-newer"

/** `-u` keeps newer files without a word. */
export const toTell = (counted: Tally, update: boolean): Tally => (update ? { ...counted, newer: 0 } : counted)

/** How a command shows its plan. Apart from `forget`, these are its flags. */
export interface ShowOptions {
  readonly update?: boolean | undefined
  readonly quiet?: boolean | undefined
  readonly verbose?: boolean | undefined
  readonly showSkipped?: boolean | undefined
  readonly summary?: boolean | undefined
  readonly forget?: ForgetCommand | undefined
}

const isIncludedUnder =
  ({ update }: ShowOptions) =>
  (action: Action): boolean =>
    isShown(action) && !(update && isNewer(action))

const summaryLine = (plan: PackedPlan, { update = false }: ShowOptions, isFolded: boolean): string =>
  `Plan: ${summaryOf(toTell(tally(plan), update), "planned", isFolded)}.`

/** The plan with a line for every action. */
export function* wholePlan(plan: PackedPlan, colour: boolean, options: ShowOptions): Generator<string> {
  const isIncluded = isIncludedUnder(options)
  function* shown(): Generator<Action> {
    for (const action of inReadingOrder(plan.actions)) if (isIncluded(action)) yield action
  }
  const render = actionRenderer(shown(), colour, options.forget)
  let isEmpty = true
  for (const action of shown()) {
    isEmpty = false
    yield render(action)
  }
  if (!isEmpty) yield ""
  yield summaryLine(plan, options, false)
}

/** A plan as it is put before a person. */
export interface Presented {
  readonly plan: PackedPlan
  /** A line to go above it. */
  readonly heading?: string | undefined
  /** Why it may not be applied, if a guard says so. */
  readonly refusal?: string | undefined
}

/** Shows a plan, folded if that is asked for or it goes to a terminal. Says whether some actions got no line of their own. */
export const showPlan = (
  screen: Screen,
  stream: Stream,
  { plan, heading, refusal }: Presented,
  options: ShowOptions,
): boolean => {
  const show = (lines: Iterable<string>): void => (stream === STDOUT ? screen.print(lines) : screen.tell(lines))
  const [terminal, colour] = [terminalOf(stream), wantsColour(stream)]
  screen.endProgress()
  if (!options.summary && (!terminal || options.verbose || options.showSkipped)) {
    if (heading !== undefined) show([heading])
    show(wholePlan(plan, colour, options))
    return false
  }
  const columns = terminal?.columns || Infinity
  const above = heading === undefined ? [] : wrap(heading, columns)
  const below = wrap(summaryLine(plan, options, true), columns)
  const warnings = [...(plan.notices ?? []), ...(refusal === undefined ? [] : [refusal])]
  const taken = warnings.reduce((sum, warning) => sum + screen.rowsFor(warning), screen.warningRows)
  const free = (terminal?.rows || USUAL_ROWS) - ROWS_AROUND - above.length - below.length
  const rows = Math.max(free - taken, Math.ceil(free / 2), 1)
  const { lines, isFolded } = foldedText(plan.actions, isIncludedUnder(options), { ...options, rows, columns, colour })
  show([...above, ...lines, ...(lines.length > 0 ? [""] : []), ...below])
  return isFolded
}

/** Names the paths that are left out, where the plan's own lines are not there to do so. */
export const warnOfSkips = (
  screen: Screen,
  { actions }: PackedPlan,
  { update, quiet, forget }: ShowOptions = {},
): void => {
  const skips = [...actions.ofKind("skip")]
  const newer = update ? [] : skips.filter(isNewer)
  const isTold = ({ reason }: Action): boolean => reason === "vanished" || (!quiet && LASTING.includes(reason))
  const others = skips.filter((action) => isFailure(action) || isTold(action))
  const lines = [...others, ...newer.slice(0, NEWER_TO_NAME)].map(
    (skip) => `${shownPath(skip)}: ${whySkipped(skip, forget)}`,
  )
  // Several actions on one path fail for one cause.
  for (const line of new Set(lines)) screen.warn(line)
  if (newer.length > NEWER_TO_NAME) {
    screen.warn(
      `and ${plural(newer.length - NEWER_TO_NAME, "more file")} kept as newer; \`hyla sync plan\` lists them all`,
    )
  }
}

export const undoHolds = (runs: ReadonlyArray<Run>): string => `Undo holds ${formatBytes(bytesHeld(runs))}.`
