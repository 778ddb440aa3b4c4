// When a file that is being written to gets its turn. Times are in milliseconds.
import type { PathEvent } from "./events.ts"

/** A file that is still open is copied once it has been left alone this long, or has waited `most`. */
const OPEN = { rest: 400, most: 1000 }
/** A pause this long ends a streak of changes. */
const QUIET = 1000
/**
 * A file is busy once its streak is `long`, or `short` and faster than a person saves. It then waits for half the
 * streak's age between copies.
 */
const BUSY = { short: 2000, long: 30_000, millisecondsAChange: 150, longestWait: 60_000 }
/** Events this close together are one change. */
const ONE_CHANGE = 20

interface Streak {
  readonly since: number
  last: number
  changes: number
  lastChange: number
  lastTurn: number
  state: "open" | "closed" | "unknown"
}

export class Pacing {
  /** The one that changed last is at the end. */
  readonly #streaks = new Map<string, Streak>()
  readonly #waiting = new Map<string, Streak>()

  /** Whether the file has to wait. Otherwise it is for the next round. */
  note({ kind, path }: PathEvent, now: number): boolean {
    const known = this.#streaks.get(path)
    const streak: Streak =
      known && now - known.last <= QUIET
        ? known
        : { since: now, last: now, changes: 0, lastChange: now, lastTurn: now, state: "unknown" }
    streak.last = now
    if (now - streak.lastChange >= ONE_CHANGE) [streak.changes, streak.lastChange] = [streak.changes + 1, now]
    if (kind !== "changed") streak.state = kind === "writing" ? "open" : kind === "written" ? "closed" : "unknown"
    this.#streaks.delete(path)
    this.#streaks.set(path, streak)
    const waits = kind !== "removed" && kind !== "tree" && turnOf(streak) > now
    if (waits) this.#waiting.set(path, streak)
    else if (this.#waiting.delete(path) || kind !== "removed") streak.lastTurn = now
    return waits
  }

  dueAt(): number {
    let due = Infinity
    for (const streak of this.#waiting.values()) due = Math.min(due, turnOf(streak))
    return due
  }

  /** The files whose wait is over. */
  takeDue(now: number): ReadonlyArray<string> {
    const due = [...this.#waiting].filter(([, streak]) => turnOf(streak) <= now)
    for (const [path, streak] of due) {
      this.#waiting.delete(path)
      streak.lastTurn = now
    }
    for (const [path, { last }] of this.#streaks) {
      if (now - last <= QUIET) break
      this.#streaks.delete(path)
    }
    return due.map(([path]) => path)
  }

  get isAnyWaiting(): boolean {
    return this.#waiting.size > 0
  }

  isWaiting(path: string): boolean {
    return this.#waiting.has(path)
  }

  /** Whether its writer is known to have finished. */
  isClosed(path: string): boolean {
    return this.#streaks.get(path)?.state === "closed"
  }

  /** Whether it has changed since that moment, and is not simply changing all the time. */
  hasJustChanged(path: string, since: number): boolean {
    const streak = this.#streaks.get(path)
    return streak !== undefined && streak.last >= since && !isBusy(streak)
  }
}

const isBusy = ({ since, last, changes }: Streak): boolean =>
  last - since >= (changes * BUSY.millisecondsAChange > last - since ? BUSY.short : BUSY.long)

const turnOf = (streak: Streak): number => {
  const { since, last, lastTurn, state } = streak
  const wait = Math.min((lastTurn - since) / 2, BUSY.longestWait)
  return Math.max(
    isBusy(streak) ? Math.min(lastTurn + wait, last + QUIET) : -Infinity,
    state === "open" ? Math.min(last + OPEN.rest, lastTurn + OPEN.most) : -Infinity,
  )
}
