// Shows a run as it goes.
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { PackedPlan } from "../../../core/sync/plan/action-list.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { actionRenderer, isShown, shownPath } from "../../../core/sync/render/actions.ts"
import { type Amount, progressLine, type Sample } from "../../../core/sync/render/progress.ts"
import type { EndpointError } from "../../endpoint/interface/endpoint.ts"
import { STDOUT, wantsColour } from "../../process/output.ts"
import { type Report, type RunEvent, type RunEvents, reportOf } from "../../sync/run.ts"
import type { Screen } from "./screen.ts"

/** The rate is that of the last few seconds. */
const RATE_MILLISECONDS = 5000

const progressOf = (plan: PackedPlan, samples: ReadonlyArray<Sample>): ((width: number) => string) => {
  let total: Amount | undefined
  return (width) => {
    if (!total) {
      const { counts, bytes } = tally(plan)
      total = { files: counts.copy, bytes }
    }
    return total.files === 0 ? "working" : progressLine(total, samples[0]!, samples.at(-1)!, width)
  }
}

export interface Showing {
  /** Each action gets a line as it is done. */
  readonly lists: boolean
  /** What finishes the job if it is stopped. */
  readonly again: string
}

/** What shows each event of a run. Without `again`, it leaves the paths that fail to its caller. */
export const runDisplay = (
  screen: Screen,
  plan: PackedPlan,
  { lists, again }: Pick<Showing, "lists"> & Partial<Showing>,
): ((event: RunEvent) => void) => {
  const render = lists ? actionRenderer(plan.actions, wantsColour(STDOUT)) : undefined
  const samples: Sample[] = []
  const progress = progressOf(plan, samples)
  const show = (event: RunEvent): void => {
    switch (event._tag) {
      case "Progress": {
        const at = performance.now()
        samples.push({ ...event.done, at })
        while (samples.length > 1 && at - samples[1]!.at > RATE_MILLISECONDS) samples.shift()
        return screen.showProgress(progress)
      }
      case "Settled": {
        const { actions, notices, results } = event
        const lines: string[] = []
        for (const index of actions) {
          const outcome = results.outcomes[index]!
          if (outcome.result === "done") {
            if (render && isShown(results.actionAt(index))) lines.push(render(results.actionAt(index)))
          } else if (outcome.error !== undefined && again !== undefined)
            screen.notice(`${shownPath(results.actionAt(index))}: ${outcome.error}`)
        }
        if (lines.length > 0) screen.print(lines)
        return notices.forEach((notice) => screen.notice(notice))
      }
      case "Finished":
        return screen.endProgress(samples.length > 0 ? progress : undefined)
    }
  }
  if (render) {
    const skips = [...plan.actions.ofKind("skip")]
    screen.print(skips.filter(({ reason }) => reason === "unchanged" || reason === "excluded").map(render))
  }
  return show
}

export const showRun = (
  screen: Screen,
  plan: PackedPlan,
  showing: Showing,
  events: RunEvents,
): Effect.Effect<Report, EndpointError> => {
  const show = runDisplay(screen, plan, showing)
  return reportOf(Stream.tap(events, (event) => Effect.sync(() => show(event)))).pipe(
    Effect.onInterrupt(() =>
      Effect.sync(() => screen.warn(`stopped; every file is whole, and ${showing.again} finishes the job`)),
    ),
  )
}
