// The paths that have failed. Each is said once, and left alone until it changes or the next try is due.

const RETRY = { first: 1000, longest: 600_000 }

export interface Failure {
  readonly path: string
  readonly cause: string
}

export class Failures {
  readonly #causes = new Map<string, string>()
  readonly #waiting = new Set<string>()
  #wait = RETRY.first
  #retryAt = Infinity

  dueAt(): number {
    return this.#waiting.size > 0 ? this.#retryAt : Infinity
  }

  takeDue(now: number): ReadonlyArray<string> {
    if (now < this.dueAt()) return []
    const due = [...this.#waiting]
    this.#waiting.clear()
    this.#wait = Math.min(this.#wait * 2, RETRY.longest)
    this.#retryAt = Infinity
    return due
  }

  /** Lets the next round try the path. False if it was not waiting. */
  wake(path: string): boolean {
    return this.#waiting.delete(path)
  }

  isWaiting(path: string): boolean {
    return this.#waiting.has(path)
  }

  paths(): ReadonlyArray<string> {
    return [...this.#causes.keys()]
  }

  /** Takes a round's failures, and gives those that are news. `wasTried` says which paths that round has dealt with. */
  settle(failed: ReadonlyArray<Failure>, wasTried: (path: string) => boolean, now: number): ReadonlyArray<Failure> {
    const news = failed.filter(({ path, cause }) => this.#causes.get(path) !== cause)
    if (this.#causes.size === 0) [this.#wait, this.#retryAt] = [RETRY.first, Infinity]
    for (const { path, cause } of failed) {
      this.#causes.set(path, cause)
      this.#waiting.add(path)
    }
    for (const path of this.#causes.keys()) if (!this.#waiting.has(path) && wasTried(path)) this.#causes.delete(path)
    if (failed.length > 0) this.#retryAt = Math.min(this.#retryAt, now + this.#wait)
    return news
  }
}
