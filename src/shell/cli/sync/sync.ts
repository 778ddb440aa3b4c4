import * as Command from "@effect/cli/Command"
import { type AnyCommand, described } from "../framework/command.ts"
import { apply } from "./apply.ts"
import { forget } from "./forget.ts"
import { log } from "./log.ts"
import { plan } from "./plan.ts"
import { restore } from "./restore.ts"
import { undo } from "./undo.ts"
import { watch } from "./watch.ts"

export const sync: AnyCommand = Command.make("sync").pipe(
  Command.withSubcommands([plan, apply, watch, undo, log, restore, forget]),
  described({
    summary: "copy a folder's contents by a plan that you can read first and undo",
    examples: [
      ["hyla sync plan photos /mnt/backup", "see what a backup would do"],
      ["hyla sync apply photos /mnt/backup", "do it"],
      ["hyla sync undo /mnt/backup", "take it back"],
    ],
  }),
)
