import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { bytesHeld } from "../../../core/sync/undo/runs.ts"
import { printable } from "../../../core/text/printable.ts"
import { formatBytes, plural } from "../../../core/text/units.ts"
import { openSide } from "../../sync/connect.ts"
import { forgetRuns } from "../../sync/undo.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { operand } from "../framework/parameters.ts"
import { outputOptions, reachOptions } from "./options.ts"
import { withScreen } from "./setting.ts"

const parameters = {
  destination: operand("DEST"),
  quiet: outputOptions.quiet,
  ...reachOptions,
}

export const forget: AnyCommand = Command.make("forget", parameters, (values) =>
  withScreen("forget", values, (screen) =>
    Effect.gen(function* () {
      const runs = yield* forgetRuns(yield* openSide(parseAddress(values.destination), "change"))
      const freed = formatBytes(bytesHeld(runs))
      const line =
        runs.length > 0
          ? `Forgot ${plural(runs.length, "run")}, and freed ${freed}.`
          : `Undo holds nothing for ${printable(values.destination)}.`
      if (!values.quiet) screen.print([line])
    }),
  ),
).pipe(
  described({
    summary: "free the space that undo is holding for DEST",
    examples: [["hyla sync forget /mnt/backup", "drop the old versions for good"]],
  }),
)
