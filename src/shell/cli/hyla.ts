import type { Group } from "./framework/command.ts"
import { doctor } from "./history/doctor.ts"
import { init } from "./history/init.ts"
import { setup } from "./history/setup.ts"
import { sync } from "./sync/sync.ts"

export const hyla: Group = {
  name: "hyla",
  summary: "sync you can read first, and history that never slows the prompt",
  commands: [sync, setup(() => hyla), init, doctor],
  examples: [
    ["hyla sync plan photos /mnt/backup", "see what a backup would do"],
    ["hyla setup", "hook the history into your shells and editors"],
  ],
}
