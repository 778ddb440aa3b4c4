// What undo keeps of a watch: its last few rounds one by one, and before those one run for each minute.
import type { Run } from "../model/run.ts"
import { bytesHeld, expired } from "../undo/runs.ts"

const MINUTE = 60_000
/** So many rounds are joined at once, and at least as many of the newest are left as they are. */
const BATCH = { rounds: 8, bytes: 64 << 20 }
/** A week has 10,080 minutes. */
const MOST_RUNS = 20_000

/** Of the rounds that were never joined, oldest first: how many are to be now. */
export const countToJoin = (rounds: ReadonlyArray<Run>): number => {
  if (rounds.length > 1 && bytesHeld(rounds) > BATCH.bytes) return rounds.length - 1
  return rounds.length >= 2 * BATCH.rounds ? rounds.length - BATCH.rounds : 0
}

export const byMinute = (runs: ReadonlyArray<Run>): ReadonlyArray<ReadonlyArray<Run>> => {
  const groups = new Map<number, Run[]>()
  for (const run of runs) {
    const minute = Math.floor(run.id / MINUTE)
    if (!groups.get(minute)?.push(run)) groups.set(minute, [run])
  }
  return [...groups.values()]
}

/** Large deletions expire by themselves, so that only age or a later one of their kind pushes one out. */
export const expiredInWatch = (
  runs: ReadonlyArray<Run>,
  isLargeDeletion: (run: Run) => boolean,
  now: number,
  free: number | undefined,
): ReadonlyArray<Run> => {
  const [large, others] = [runs.filter(isLargeDeletion), runs.filter((run) => !isLargeDeletion(run))]
  const surplus = (some: ReadonlyArray<Run>) => some.slice(0, -MOST_RUNS).filter(({ state }) => state !== "newer")
  const aged = expired(runs, now, undefined)
  const dropped = [large, others].flatMap((some) => [...expired(some, now, free), ...surplus(some)])
  return [...new Set([...aged, ...dropped])]
}
