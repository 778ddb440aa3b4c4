import { hostname } from "node:os"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { planLines } from "../../../core/sync/format/write.ts"
import { formatAddress } from "../../../core/sync/model/address.ts"
import { seconds } from "../../../core/sync/request/readers.ts"
import { RUNNING } from "../../../core/sync/request/shared.ts"
import { anyText } from "../../../core/text/readers.ts"
import { realEvents } from "../../disk/real-disk.ts"
import { UsageError } from "../../errors.ts"
import { REST_MILLISECONDS } from "../../sync/live-files.ts"
import { makePlan } from "../../sync/plan.ts"
import { watch as watching } from "../../sync/watch/watch.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand, optionsOf, valued } from "../framework/parameters.ts"
import { checkWritable } from "./files.ts"
import { habitOptions, limitOptions, outputOptions, planningOptions, reachOptions, reviewOptions } from "./options.ts"
import { refusalOf, withAdvice } from "./plan.ts"
import { requestFrom } from "./request.ts"
import { preview } from "./review.ts"
import { readsStdin } from "./rules.ts"
import { scanWithProgress, withScreen } from "./setting.ts"
import { watchDisplay } from "./show-watch.ts"

const parameters = {
  source: operand("SRC"),
  destination: operand("DEST"),
  poll: valued("poll", seconds(0.1), "take no events, and look at everything this often"),
  ...reviewOptions,
  ...planningOptions,
  ...outputOptions,
  progress: flag("progress", "show progress even off a terminal").pipe(Options.withAlias("P")),
  errList: valued("err-list", anyText("FILE"), "keep a list of the paths that are failing, one a line"),
  ...optionsOf(RUNNING),
  ...limitOptions,
  ...reachOptions,
  ...habitOptions,
}

export const watch: AnyCommand = Command.make("watch", parameters, (values) =>
  withScreen("sync watch", values, (screen) =>
    Effect.gen(function* () {
      const request = yield* requestFrom(values, [values.source, values.destination])
      if (request.source.host !== undefined) {
        return yield* new UsageError({ message: "SRC must be on this machine; run the watch on that host" })
      }
      yield* checkWritable(values.errList)
      if (values.dryRun) {
        const session = yield* scanWithProgress(request, "inspect", screen, values)
        const plan = yield* makePlan(session)
        const presented = { plan, refusal: refusalOf(session, plan, !values.noUndo) }
        return yield* preview(screen, presented, planLines(plan), withAdvice(session, values))
      }
      const name = `the watch of ${formatAddress(request.source)} (process ${process.pid} on ${hostname()})`
      const events = watching(request, {
        undo: !values.noUndo,
        fsync: !values.noFsync,
        rest: REST_MILLISECONDS,
        poll: values.poll && values.poll * 1000,
        openEvents: realEvents(__dirname),
        name,
      })
      return yield* Stream.runForEach(
        events,
        watchDisplay(screen, { ...values, name, stdinIsTaken: readsStdin(values) }),
      )
    }),
  ),
).pipe(
  described({
    summary: "apply, then keep DEST up to date until it is stopped",
    notes: [
      "SRC is a folder on this machine. Each round is an apply over the folders that have changed, and can be undone. --ask, -n and --summary are about the first.",
    ],
    examples: [
      ["hyla sync watch --mirror --gitignore src build-host:src", "edit here, and build there"],
      ["hyla sync watch --poll 60 /mnt/nfs/work /mnt/backup", "look once a minute"],
    ],
  }),
)
