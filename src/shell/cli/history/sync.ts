import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { KINDS } from "../../../core/history/kinds.ts"
import { REACH } from "../../../core/sync/request/shared.ts"
import { anyText } from "../../../core/text/readers.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand, optionsOf, valued } from "../framework/parameters.ts"
import { userHistory } from "./user-history.ts"

const parameters = {
  place: operand("PLACE").pipe(Args.withDefault(undefined)),
  keyFile: valued("key-file", anyText("FILE"), "the key of a PLACE that others share through (- is stdin)"),
  showKey: flag("show-key", "print the key, to carry it to another machine"),
  off: flag("off", "stop sharing; what has arrived stays"),
  retire: valued("retire", anyText("NAME"), "take over the files of a machine that is gone for good"),
  ...optionsOf({ rsh: REACH.rsh, remoteCommand: REACH.remoteCommand }),
  /** What the hooks start. */
  background: flag("background"),
}

export const sync: AnyCommand = Command.make("sync", parameters, (values) =>
  // Loaded late, so that no other command starts the engine of sync.
  Effect.flatMap(
    Effect.promise(() => import("./share.ts")),
    ({ share }) => share(values),
  ),
).pipe(
  Command.provide(userHistory(KINDS.commands)),
  described({
    summary: "share this history with your other machines, encrypted",
    notes: [
      "PLACE is a folder, or [user@]host:path. Without it, this exchanges now. The shells' hooks then do so by themselves, at most every five minutes.",
    ],
    examples: [
      ["cmd-history sync nas:history", "on the first machine"],
      ["cmd-history sync nas:history --key-file key", "on each other one"],
    ],
  }),
)
