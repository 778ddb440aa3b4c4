// When a process started, which tells it from a later one that was given the same id.
import { readFileSync } from "node:fs"
import { outputOfSync } from "./programs.ts"

/** In clock ticks since the boot, or `ended` for a zombie. Nothing without /proc, or where it hides other users. */
export const startOf = (pid: number): string | undefined => {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1")
    const [state, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ")
    return state === "Z" ? "ended" : fields[18]
  } catch {
    return undefined
  }
}

/** Whether `ps` shows that the process has run for so long. This works on macOS, but is slow, and right to a second. */
export const hasRunFor = (pid: number, milliseconds: number): boolean => {
  const elapsed = /(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)/.exec(outputOfSync("ps", "-o", "etime=", "-p", String(pid)) ?? "")
  if (!elapsed) return false
  const [, days = 0, hours = 0, minutes, seconds] = elapsed
  const total = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds)
  return (total + 2) * 1000 >= milliseconds
}
