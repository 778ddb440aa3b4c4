import type { Group } from "../framework/command.ts"
import { apply } from "./apply.ts"
import { forget } from "./forget.ts"
import { plan } from "./plan.ts"
import { undo } from "./undo.ts"

export const sync: Group = {
  name: "sync",
  summary: "copy a folder's contents by a plan that you can read first and undo",
  commands: [plan, apply, undo, forget],
  examples: [
    ["hyla sync plan photos /mnt/backup", "see what a backup would do"],
    ["hyla sync apply photos /mnt/backup", "do it"],
    ["hyla sync undo /mnt/backup", "take it back"],
  ],
}
