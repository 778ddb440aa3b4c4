import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { actionLines } from "../../../core/sync/format/write.ts"
import { parseAddress } from "../../../core/sync/model/address.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { undoOrder } from "../../../core/sync/undo/runs.ts"
import { formatCount, formatLocalTime } from "../../../core/text/units.ts"
import type { EndpointError } from "../../endpoint/interface/endpoint.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { keepHeapSmall } from "../../process/heap.ts"
import { lockNotices, type Side } from "../../sync/connect.ts"
import { applyUndo, openForUndo, planUndo } from "../../sync/undo.ts"
import { type PlannedUndo, planUndoSince } from "../../sync/undo-since.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { operand, valued } from "../framework/parameters.ts"
import { moment } from "../framework/moment.ts"
import { commandOn } from "./advice.ts"
import { outputOptions, reachOptions, reviewOptions } from "./options.ts"
import { preview, review } from "./review.ts"
import { withScreen } from "./setting.ts"
import { undoHolds, warnOfSkips } from "./show-plan.ts"
import { showRun } from "./show-run.ts"

/** A run that holds less has a journal of under 200,000 paths. */
const HUGE_RUN_BYTES = 30e6

const parameters = {
  destination: operand("DEST"),
  ...reviewOptions,
  since: valued("since", moment, "every apply since 10m, 2d or 2026-01-31, as one plan"),
  ...outputOptions,
  ...reachOptions,
}

const planFor = (side: Side, since: number | undefined): Effect.Effect<PlannedUndo, EndpointError> =>
  since === undefined
    ? Effect.map(planUndo(side), (undo) => ({ runs: [undo.run], plan: undo.plan, events: applyUndo(side, undo) }))
    : planUndoSince(side, since)

/** The newest comes first. */
const nameOf = (applies: ReadonlyArray<Run>): string => {
  const earliest = formatLocalTime(applies.at(-1)!.id)
  return applies.length === 1
    ? `the apply of ${earliest}`
    : `${formatCount(applies.length)} applies from ${earliest} on`
}

export const undo: AnyCommand = Command.make("undo", parameters, (values) =>
  withScreen("sync undo", values, (screen) =>
    Effect.gen(function* () {
      const { destination, dryRun, since, verbose, quiet, json } = values
      const side = yield* openForUndo(parseAddress(destination), dryRun ? "inspect" : "change")
      for (const notice of lockNotices(side)) screen.notice(notice)
      if ((undoOrder(side.root.runs)[0]?.bytes ?? 0) > HUGE_RUN_BYTES) keepHeapSmall()
      const { runs: applies, plan, events } = yield* planFor(side, since)
      const header = { destination: side.address, runs: applies.map(({ id }) => id) }
      const presented = { plan, heading: `To take back ${nameOf(applies)}:` }
      const { lastExpired = -Infinity } = side.root
      const hasGap = since !== undefined && lastExpired >= since
      if (hasGap)
        screen.warn(`some applies up to ${formatLocalTime(lastExpired)} have expired, and what they did stays`)
      if (dryRun) {
        const code = yield* preview(screen, presented, actionLines("undo", header, plan), values)
        return hasGap ? ExitCode.failed : code
      }
      yield* review(screen, presented, values)

      const report = yield* showRun(screen, plan, { lists: verbose && !json, again: "running it again" }, events)
      const done = { ...plan, actions: report.actions }
      const counted = tally(done, report.outcomes)
      const unfinished = applies.findIndex(({ id }) => undoOrder(report.runs).some((run) => run.id === id))
      const reached = unfinished < 0 ? applies : applies.slice(0, unfinished + 1)
      warnOfSkips(screen, done)
      if (reached.length < applies.length)
        screen.warn("the earlier applies stay until this one is taken back; run again")
      else if (counted.failed > 0 && unfinished < 0) {
        screen.warn("another undo does not try these paths again, but goes one apply further back")
      }
      const held = `${undoHolds(report.runs)} To free it: ${commandOn("forget", destination, values)}`
      if (json) screen.print(actionLines("undo", header, done, report))
      else if (!quiet) {
        screen.say(`Took back ${nameOf(reached)}: ${summaryOf(counted, "done")}.`)
        screen.print([held])
      }
      return counted.failed > 0 || hasGap ? ExitCode.failed : ExitCode.done
    }),
  ),
).pipe(
  described({
    summary: "take back the last apply that changed DEST; again, the one before",
    notes: [
      "A path that was changed since the apply is left alone and named. What undo removes it sets aside, where `hyla sync restore` finds it, until `hyla sync forget` or until it expires.",
    ],
    examples: [
      ["hyla sync undo --dry-run /mnt/backup", "see what would be taken back"],
      ["hyla sync undo /mnt/backup", "take it back"],
      ["hyla sync undo --ask --since 2h /mnt/backup", "take back the last two hours, after a look"],
    ],
  }),
)
