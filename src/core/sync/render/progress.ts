import { formatBytes, formatCount, formatDuration } from "../../text/units.ts"

export interface Amount {
  readonly files: number
  readonly bytes: number
}

/** How far a job had got, so many milliseconds after its start. */
export interface Sample extends Amount {
  readonly at: number
}

/** A file costs about as much time as this many bytes, whatever its size. */
const BYTES_PER_FILE = 32_000
const work = ({ files, bytes }: Amount): number => bytes + files * BYTES_PER_FILE

/** The line for `now`, with the rate since `earlier`. It drops its least useful parts to fit `width`. */
export const progressLine = (total: Amount, earlier: Sample, now: Sample, width: number): string => {
  const share = Math.min(work(now) / Math.max(work(total), 1), 1)
  const elapsed = Math.max(now.at - earlier.at, 1)
  const pace = (work(now) - work(earlier)) / elapsed
  const filled = Math.round(share * 20)
  const left = pace > 0 ? `${formatDuration(Math.max((work(total) - work(now)) / pace, 1000))} left` : "waiting"
  const parts: ReadonlyArray<readonly [importance: number, text: string]> = [
    [6, `${Math.floor(share * 100)}%`.padStart(4)],
    [1, `[${"#".repeat(filled)}${"-".repeat(20 - filled)}]`],
    [3, `${formatCount(now.files)}/${formatCount(total.files)} files`],
    [4, `${formatBytes(now.bytes)}/${formatBytes(total.bytes)}`],
    [2, `${formatBytes(((now.bytes - earlier.bytes) / elapsed) * 1000)}/s`],
    [5, share < 1 ? left : "finishing"],
  ]
  const lineOver = (least: number): string =>
    parts.flatMap(([importance, text]) => (importance > least ? text : [])).join("  ")
  // The last column is left empty, since some terminals wrap on reaching it.
  return [0, 1, 2, 3, 4, 5].map(lineOver).find((line) => line.length < width) ?? ""
}
