import { type Action, isFailure, type Plan, type Skip } from "../../../core/sync/action.ts"
import { actionRenderer, inReadingOrder, isShown, shownPath, whySkipped } from "../../../core/sync/render/actions.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { type Tally, tally } from "../../../core/sync/tally.ts"
import { bytesHeld, type Run } from "../../../core/sync/undo/runs.ts"
import { printable } from "../../../core/text/printable.ts"
import { shellWord } from "../../../core/text/shell-word.ts"
import { formatBytes, plural } from "../../../core/text/units.ts"
import type { Screen } from "./screen.ts"

const NEWER_TO_NAME = 10

const isNewer = (action: Action): action is Skip => action.action === "skip" && action.reason === "destination-newer"

/** `-u` keeps newer files without a word. */
export const toTell = (counted: Tally, update: boolean): Tally => (update ? { ...counted, newer: 0 } : counted)

/** The plan as people read it. */
export function* planText(plan: Plan, colour: boolean, update: boolean): Generator<string> {
  const shown = plan.actions.filter((action) => isShown(action) && !(update && isNewer(action)))
  const render = actionRenderer(shown, colour)
  for (const action of inReadingOrder(shown)) yield render(action)
  if (shown.length > 0) yield ""
  yield `Plan: ${summaryOf(toTell(tally(plan), update), "planned")}.`
}

/** Names the paths that are left out, where the plan's own lines are not there to do so. */
export const warnOfSkips = (screen: Screen, { actions }: Plan, update: boolean): void => {
  const newer = update ? [] : actions.filter(isNewer)
  const others = actions.filter(
    (action): action is Skip => isFailure(action) || action.reason === "special" || action.reason === "vanished",
  )
  const lines = [...others, ...newer.slice(0, NEWER_TO_NAME)].map((skip) => `${shownPath(skip)}: ${whySkipped(skip)}`)
  // Several actions on one path fail for one cause.
  for (const line of new Set(lines)) screen.warn(line)
  if (newer.length > NEWER_TO_NAME) {
    screen.warn(
      `and ${plural(newer.length - NEWER_TO_NAME, "more file")} kept as newer; \`hyla sync plan\` lists them all`,
    )
  }
}

/** How much is held, and a command on the destination that is ready to be pasted. */
export const undoHolds = (runs: ReadonlyArray<Run>, advice: string, destination: string): string =>
  printable(`Undo holds ${formatBytes(bytesHeld(runs))}. ${advice} ${shellWord(destination.replace(/^-/, "./-"))}`)
