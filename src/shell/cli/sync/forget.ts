import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { notMounted } from "../../../core/sync/guards/absent-disk.ts"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { bytesHeld } from "../../../core/sync/undo/runs.ts"
import { printable } from "../../../core/text/printable.ts"
import { formatBytes, plural } from "../../../core/text/units.ts"
import { openSide } from "../../sync/connect.ts"
import { forgetRuns } from "../../sync/undo.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand } from "../framework/parameters.ts"
import { outputOptions, reachOptions } from "./options.ts"
import { withScreen } from "./setting.ts"

const parameters = {
  destination: operand("DEST"),
  dryRun: flag("dry-run", "say what it would free, and keep it").pipe(Options.withAlias("n")),
  quiet: outputOptions.quiet,
  ...reachOptions,
}

export const forget: AnyCommand = Command.make("forget", parameters, (values) =>
  withScreen("sync forget", values, (screen) =>
    Effect.gen(function* () {
      const { destination, dryRun, quiet } = values
      const side = yield* openSide(parseAddress(destination), dryRun ? "inspect" : "change")
      const runs = yield* forgetRuns(side, dryRun)
      const { absentDisk } = side.root
      if (absentDisk) screen.warn(`${notMounted(absentDisk)}, so what undo keeps on it stays`)
      const [count, bytes] = [plural(runs.length, "run"), formatBytes(bytesHeld(runs))]
      const line = dryRun ? `Would forget ${count}, and free ${bytes}.` : `Forgot ${count}, and freed ${bytes}.`
      if (!quiet) screen.print([runs.length > 0 ? line : `Undo holds nothing for ${printable(destination)}.`])
    }),
  ),
).pipe(
  described({
    summary: "free the space that undo is holding for DEST",
    examples: [["hyla sync forget /mnt/backup", "drop the old versions for good"]],
  }),
)
