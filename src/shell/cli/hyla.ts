import * as Command from "@effect/cli/Command"
import { type AnyCommand, described } from "./framework/command.ts"
import { doctor } from "./history/doctor.ts"
import { init } from "./history/init.ts"
import { setup } from "./history/setup.ts"
import { install } from "./install.ts"
import { rsync } from "./rsync/rsync.ts"
import { sync } from "./sync/sync.ts"

export const hyla: AnyCommand = Command.make("hyla").pipe(
  Command.withSubcommands([sync, rsync, install, setup(() => hyla), init, doctor]),
  described({
    summary: "sync you can read first, and history that never slows the prompt",
    examples: [
      ["hyla sync plan photos /mnt/backup", "see what a backup would do"],
      ["hyla setup", "hook the history into your shells and editors"],
    ],
  }),
)
