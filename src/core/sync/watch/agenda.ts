// When a watch runs its next round, and where that looks. It is told of events and of the time, in milliseconds.
import { IGNORE_FILE } from "../filter/gitignore.ts"
import type { SyncOptions } from "../model/options.ts"
import { ancestorsOf, nameOf, parentOf, ROOT } from "../model/path.ts"
import { type Area, EVERYWHERE } from "./area.ts"
import { Deletions } from "./deletions.ts"
import type { PathEvent, SourceEvent } from "./events.ts"
import { Failures } from "./failures.ts"
import { Pacing } from "./pacing.ts"

/** A save is several events, so a round waits for a pause in them: a shorter one, once a file is whole. */
const GATHER = { pause: 4, afterWritten: 1, most: 100 }
/** An ignore file that has gone, or is being written, mostly comes back. Without its rules, secrets would be copied. */
const RULES_WAIT = 2000
export const HOUR = 3_600_000
/** Unless an interval is asked for, polling takes at most this share of the time. */
const POLLING = { least: 5000, share: 0.1 }

export interface Round {
  readonly area: Area
  readonly startedAt: number
  /** Files that were written to. Two writes within one tick of a disk's clock may leave size and time as they were. */
  readonly written: ReadonlySet<string>
  /** It covers all deletions that wait, so it may carry them out. */
  readonly reviewsDeletions: boolean
  /** How often the source had been found detached, if that is not yet dealt with. */
  readonly detachments: number
}

/** How often to look everywhere: after so many milliseconds, or as `POLLING` says. */
export interface Rhythm {
  readonly interval: number | "unhurried"
  readonly hasEvents: boolean
}

export class Agenda {
  readonly pacing: Pacing = new Pacing()
  readonly failures: Failures = new Failures()
  readonly deletions: Deletions
  rhythm: Rhythm = { interval: HOUR, hasEvents: true }
  readonly #ruleFiles: ReadonlySet<string>
  #folders = new Set<string>()
  #trees = new Set<string>()
  #written = new Set<string>()
  /** Until when each folder waits for its ignore file. */
  readonly #withoutRules = new Map<string, number>()
  #gathering: { readonly first: number; readonly pausedAt: number } | undefined
  #lookEverywhereAt = -Infinity
  #detachments = 0

  constructor({ gitignore, rules, maxDelete }: SyncOptions) {
    const merged = rules.flatMap(({ merge, pattern }) => (merge ? nameOf(pattern) : []))
    this.#ruleFiles = new Set(gitignore ? [IGNORE_FILE, ...merged] : merged)
    this.deletions = new Deletions(maxDelete)
  }

  note(event: SourceEvent, now: number): void {
    if (event.kind === "detached") this.#detachments++
    if ("path" in event) this.#notePath(event, now)
    else this.#trees.add(ROOT)
    const pausedAt = now + (event.kind === "written" ? GATHER.afterWritten : GATHER.pause)
    if (this.#folders.size + this.#trees.size > 0) this.#gathering = { first: this.#gathering?.first ?? now, pausedAt }
  }

  dueAt(): number {
    const { first = Infinity, pausedAt = Infinity } = this.#gathering ?? {}
    const others = [this.pacing, this.failures, this.deletions].map((each) => each.dueAt())
    return Math.min(first + GATHER.most, pausedAt, this.#lookEverywhereAt, ...others, ...this.#withoutRules.values())
  }

  /** The round to run now, if one is due. */
  take(now: number): Round | undefined {
    if (now < this.dueAt()) return undefined
    for (const path of this.pacing.takeDue(now)) this.#noteWritten(path)
    for (const path of this.failures.takeDue(now)) this.#noteTree(path)
    for (const [folder, until] of this.#withoutRules) {
      if (until <= now && this.#withoutRules.delete(folder)) this.#noteTree(folder)
    }
    const isReviewDue = now >= this.deletions.dueAt()
    for (const folder of isReviewDue ? this.deletions.folders() : []) this.#folders.add(folder)
    // Without events, only a whole scan can tell whether more deletions have come.
    const isWhole = this.#trees.has(ROOT) || now >= this.#lookEverywhereAt || (isReviewDue && !this.rhythm.hasEvents)
    const area = isWhole ? EVERYWHERE : { folders: this.#folders, trees: this.#trees }
    const written = this.#written
    this.#folders = new Set()
    this.#trees = new Set()
    this.#written = new Set()
    this.#gathering = undefined
    return { area, startedAt: now, written, reviewsDeletions: isReviewDue, detachments: this.#detachments }
  }

  /** A whole scan goes by sizes and times alone. So of the round's written files, those that it did not copy are `unchecked`. */
  lookedEverywhere({ startedAt, detachments }: Round, unchecked: Iterable<string>, now: number): void {
    const { interval } = this.rhythm
    const unhurried = Math.max(POLLING.least, Math.min((now - startedAt) / POLLING.share, HOUR))
    this.#lookEverywhereAt = now + (interval === "unhurried" ? unhurried : interval)
    this.#detachments -= detachments
    for (const path of unchecked) this.#noteWritten(path)
    if (this.#folders.size > 0) this.#gathering ??= { first: now, pausedAt: now }
  }

  /** As on a new connection. */
  lookEverywhere(): void {
    this.#lookEverywhereAt = -Infinity
  }

  /** Whether rounds are to leave the path alone for now. */
  isPutOff(path: string): boolean {
    return this.pacing.isWaiting(path) || this.failures.isWaiting(path) || this.#lacksRules(path)
  }

  #lacksRules(path: string): boolean {
    return this.#withoutRules.size > 0 && [...ancestorsOf(path)].some((folder) => this.#withoutRules.has(folder))
  }

  #notePath(event: PathEvent, now: number): void {
    const { kind, path } = event
    if (this.#ruleFiles.has(nameOf(path))) {
      if (kind === "written") this.#withoutRules.delete(parentOf(path))
      else this.#withoutRules.set(parentOf(path), now + RULES_WAIT)
    }
    // It may be a folder that could not be read, and so was never watched.
    if (this.failures.wake(path) || kind === "tree") this.#noteTree(path)
    if (this.pacing.note(event, now)) return
    if (kind === "written") this.#noteWritten(path)
    else this.#noteEntry(path)
  }

  #noteEntry(path: string): void {
    this.#folders.add(parentOf(path))
    if (this.#ruleFiles.has(nameOf(path))) this.#trees.add(parentOf(path))
  }

  #noteWritten(path: string): void {
    this.#noteEntry(path)
    this.#written.add(path)
  }

  #noteTree(path: string): void {
    this.#noteEntry(path)
    this.#trees.add(path)
  }
}
