import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { undoOrder } from "../../../core/sync/undo/runs.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { keepHeapSmall } from "../../process/heap.ts"
import { STDOUT, wantsColour } from "../../process/output.ts"
import { lockNotices } from "../../sync/connect.ts"
import { openForUndo, applyUndo, planUndo } from "../../sync/undo.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand } from "../framework/parameters.ts"
import { commandOn } from "./advice.ts"
import { outputOptions, reachOptions } from "./options.ts"
import { planText, undoHolds, warnOfSkips } from "./show-plan.ts"
import { withScreen } from "./setting.ts"
import { showRun } from "./show-run.ts"

/** A run that holds less has a journal of under 200,000 paths. */
const HUGE_RUN_BYTES = 30e6

/** `2026-01-31 18:05:09` */
const localTime = (milliseconds: number): string => {
  const offset = new Date(milliseconds).getTimezoneOffset() * 60_000
  return new Date(milliseconds - offset).toISOString().slice(0, 19).replace("T", " ")
}

const parameters = {
  destination: operand("DEST"),
  dryRun: flag("dry-run", "show what it would do").pipe(Options.withAlias("n")),
  verbose: outputOptions.verbose,
  quiet: outputOptions.quiet,
  ...reachOptions,
}

export const undo: AnyCommand = Command.make("undo", parameters, (values) =>
  withScreen("undo", values, (screen) =>
    Effect.gen(function* () {
      const { dryRun, verbose, quiet } = values
      const side = yield* openForUndo(parseAddress(values.destination), dryRun ? "inspect" : "change")
      for (const notice of lockNotices(side)) screen.notice(notice)
      if ((undoOrder(side.root.runs)[0]?.bytes ?? 0) > HUGE_RUN_BYTES) keepHeapSmall()
      const planned = yield* planUndo(side)
      const { plan, run } = planned
      const which = `the apply of ${localTime(run.id)}`
      if (dryRun) {
        if (quiet) warnOfSkips(screen, plan)
        else for (const lines of [[`To take back ${which}:`], planText(plan, wantsColour(STDOUT))]) screen.print(lines)
        return tally(plan).failed > 0 ? ExitCode.failed : ExitCode.done
      }
      const showing = { lists: verbose, again: "running it again" }
      const { outcomes, runs } = yield* showRun(screen, plan, showing, applyUndo(side, planned))
      const done = tally(plan, outcomes)
      warnOfSkips(screen, plan)
      if (done.failed > 0 && runs.some(({ id, state }) => id === run.id && state === "undone")) {
        screen.warn("another undo does not try these paths again, but goes one apply further back")
      }
      const held = `${undoHolds(runs)} To free it: ${commandOn("forget", values.destination, values)}`
      if (!quiet) screen.print([`Took back ${which}: ${summaryOf(done, "done")}.`, held])
      return done.failed > 0 ? ExitCode.failed : ExitCode.done
    }),
  ),
).pipe(
  described({
    summary: "take back the last apply that changed DEST; again, the one before",
    notes: [
      "A path that was changed since the apply is left alone and named. What undo removes it sets aside, until `hyla sync forget` or until it expires.",
    ],
    examples: [
      ["hyla sync undo --dry-run /mnt/backup", "see what would be taken back"],
      ["hyla sync undo /mnt/backup", "take it back"],
    ],
  }),
)
