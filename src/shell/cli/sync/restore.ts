import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { actionLines } from "../../../core/sync/format/write.ts"
import { bareNameOf, parseAddress } from "../../../core/sync/model/address.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { changedAnything } from "../../../core/sync/schedule/outcomes.ts"
import { printable } from "../../../core/text/printable.ts"
import { formatLocalTime } from "../../../core/text/units.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { lockNotices } from "../../sync/connect.ts"
import { planRestore } from "../../sync/restore.ts"
import { openForUndo } from "../../sync/undo.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { operand, valued } from "../framework/parameters.ts"
import { type Reader, wholeNumber } from "../../../core/text/readers.ts"
import { commandOn } from "./advice.ts"
import { limitOptions, outputOptions, reachOptions, reviewOptions } from "./options.ts"
import { pathIn } from "./path-in.ts"
import { preview, review } from "./review.ts"
import { withScreen } from "./setting.ts"
import { undoHolds, warnOfSkips } from "./show-plan.ts"
import { showRun } from "./show-run.ts"

const runId: Reader<number> = {
  ...wholeNumber(0),
  placeholder: "ID",
  expected: "the number of a run, as `hyla sync log DEST` shows it",
}

const newName: Reader<string> = {
  placeholder: "FILE",
  expected: "a name on this machine that does not exist yet",
  read: (text) => {
    const address = parseAddress(text.replace(/\/+$/, ""))
    return address.host === undefined && bareNameOf(address) !== undefined && text !== "-" ? text : undefined
  },
}

const parameters = {
  destination: operand("DEST"),
  path: operand("PATH"),
  run: valued("run", runId, "as it was before this run, in place of the newest kept version"),
  to: valued("to", newName, "put it here, and leave DEST as it is"),
  ...reviewOptions,
  ...outputOptions,
  noSpaceCheck: limitOptions.noSpaceCheck,
  ...reachOptions,
}

export const restore: AnyCommand = Command.make("restore", parameters, (values) =>
  withScreen("sync restore", values, (screen) =>
    Effect.gen(function* () {
      const { destination, to, dryRun, json, quiet } = values
      const side = yield* openForUndo(parseAddress(destination), dryRun || to !== undefined ? "inspect" : "change", {
        needs: ["kept-files"],
      })
      for (const notice of lockNotices(side)) screen.notice(notice)
      const path = yield* pathIn(side, values.path)
      const request = { path, run: values.run, to, spaceCheck: !values.noSpaceCheck }
      const { run, plan, refusal, events } = yield* planRestore(side, request)
      const header = { destination: side.address, path, run: run.id, to }
      const what = printable(
        `${path} as it was before ${formatLocalTime(run.id)}${to === undefined ? "" : `, to ${to}`}`,
      )
      const presented = { plan, refusal, heading: `To restore ${what}:` }
      if (dryRun) return yield* preview(screen, presented, actionLines("restore", header, plan), values)
      yield* review(screen, presented, values)

      const again = to === undefined ? `running it again with --run ${run.id}` : "running it again with a new name"
      const report = yield* showRun(screen, plan, { lists: values.verbose && !json, again }, events)
      const done = tally(plan, report.outcomes)
      warnOfSkips(screen, plan)
      for (const notice of plan.notices ?? []) screen.notice(notice)
      if (json) screen.print(actionLines("restore", header, plan, report))
      else if (!quiet) {
        const hasChanged = changedAnything(plan.actions, report.outcomes)
        screen.say(`${done.failed > 0 ? "Could not restore all of" : "Restored"} ${what}: ${summaryOf(done, "done")}.`)
        if (hasChanged && to === undefined) {
          screen.print([`${undoHolds(report.runs)} To take this back: ${commandOn("undo", destination, values)}`])
        }
      }
      return done.failed > 0 ? ExitCode.failed : ExitCode.done
    }),
  ),
).pipe(
  described({
    summary: "bring back one file or folder of DEST as it was before a run",
    notes: [
      "PATH is relative to DEST. The old version is copied, so it stays kept. What it replaces is kept too, nothing that was added since is deleted, and `hyla sync undo` takes it back.",
    ],
    examples: [
      ["hyla sync restore /mnt/backup notes.txt", "the newest old version"],
      ["hyla sync restore /mnt/backup drafts --run 1797998400000 --to old-drafts", "a folder, as a copy here"],
    ],
  }),
)
