import type { Group } from "./framework/command.ts"

export const hyla: Group = {
  name: "hyla",
  summary: "sync you can read first, and history that never slows the prompt",
  commands: [],
  examples: [["hyla sync plan photos /mnt/backup", "see what a backup would do"]],
}
