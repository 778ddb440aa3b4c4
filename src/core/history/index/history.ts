// A whole history: the index, and what the spools have gained since. Each use has a *position*, and each distinct text
// an *entry* number. Those of the spools follow the index's own.
import { dedupe } from "../dedupe.ts"
import type { Ending } from "../record.ts"
import { inFolder, type Pages, passes, type UseFilter } from "../select.ts"
import { type Entry, type Frequency, MICROS_PER_MS, type Use, writerOf } from "../use.ts"
import { blockCount, hashOf } from "./layout.ts"
import type { Index } from "./reader.ts"

const ENTRIES_A_PAGE = 1000
const BLOCKS_A_PAGE = 32

type Outcome = Pick<Entry, "status" | "durationMs">

export class IndexedHistory {
  readonly #index: Index
  /** Oldest first. */
  readonly #recent: ReadonlyArray<Use>
  /** Of the commands that were still running when the index was made, by position. */
  readonly #endings = new Map<number, Outcome>()
  readonly #recentCounts = new Map<string, number>()
  readonly #recentEntries = new Map<string, number>()
  /** Those that the index lacks. */
  readonly #newTexts: string[] = []

  /** `endings` are those whose use is not among the `recent`. */
  constructor(index: Index, recent: ReadonlyArray<Use>, endings: ReadonlyArray<Ending> = []) {
    this.#index = index
    // A use can stand in both the snapshot and a spool.
    this.#recent = recent.filter((use) => !this.#complete(use.time, use, use.text))
    for (const ending of endings) this.#complete(Number.parseInt(ending.id), ending)
    for (const { text, count } of this.#recent)
      this.#recentCounts.set(text, (this.#recentCounts.get(text) ?? 0) + count)
  }

  /** No entry has a number this high. */
  get entryLimit(): number {
    return this.#index.sizes.entries + this.#recentCounts.size
  }

  /** The positions of the uses that pass the filter, newest first. */
  *positions(filter: UseFilter = {}): Generator<number> {
    const index = this.#index
    const [isRecentWanted, isWanted] = [passes(filter), this.#testOfIndexed(filter)]
    const oldest = filter.since === undefined ? 0 : index.usesBefore(filter.since * MICROS_PER_MS)
    let position = index.sizes.uses - 1
    for (let at = this.#recent.length - 1; at >= -1; at--) {
      // A use that reached its spool late is older than some of the index.
      const use = this.#recent[at]
      const stop = Math.max(use ? index.usesBefore(use.time + 1) : 0, oldest)
      for (; position >= stop; position--) if (isWanted(position)) yield position
      if (use && isRecentWanted(use)) yield index.sizes.uses + at
    }
  }

  /** `Uint32Array.from` would first gather them in a plain array, of several times the size. */
  positionsFromOldest(): Uint32Array {
    const all = new Uint32Array(this.#index.sizes.uses + this.#recent.length)
    let at = all.length
    for (const position of this.positions()) all[--at] = position
    return all.subarray(at)
  }

  entryAt(position: number): number {
    const use = this.#recentAt(position)
    if (!use) return this.#index.entry.at(position)
    let entry = this.#recentEntries.get(use.text)
    if (entry === undefined) {
      entry = this.#index.find(use.text) ?? this.#index.sizes.entries + this.#newTexts.push(use.text) - 1
      this.#recentEntries.set(use.text, entry)
    }
    return entry
  }

  textOf(entry: number): string {
    const { entries } = this.#index.sizes
    return entry < entries ? this.#index.textOf(entry) : this.#newTexts[entry - entries]!
  }

  countAt(position: number): number {
    return this.#recentAt(position)?.count ?? this.#index.count.at(position)
  }

  outcomeAt(position: number): Outcome {
    return this.#recentAt(position) ?? this.#endings.get(position) ?? this.#index.endingAt(position)
  }

  cwdAt(position: number): string | undefined {
    const use = this.#recentAt(position)
    return use ? use.cwd : this.#index.folders()[this.#index.folder.at(position)] || undefined
  }

  /**
   * Each entry as its latest use that passes the filter, newest first. The count is of all its uses, so that the first
   * entries come without a look at the rest.
   */
  *latest(filter: UseFilter): Generator<Entry> {
    const seen = new Uint8Array(this.entryLimit)
    for (const position of this.positions(filter)) {
      const entry = this.entryAt(position)
      if (seen[entry] === 1) continue
      seen[entry] = 1
      const stored = entry < this.#index.sizes.entries ? this.#index.total.at(entry) : 0
      yield this.#describe(position, stored + (this.#recentCounts.get(this.textOf(entry)) ?? 0))
    }
  }

  /** What `dedupe` makes of the uses that pass the filter. */
  entries(filter: UseFilter = {}): Pages<Entry> {
    const counts = new Float64Array(this.entryLimit).fill(-1)
    const latest: number[] = []
    for (const position of this.positions(filter)) {
      const entry = this.entryAt(position)
      if (counts[entry] === -1) latest.push(position)
      counts[entry] = Math.max(counts[entry]!, 0) + this.countAt(position)
    }
    latest.reverse()
    return Array.from(
      { length: Math.ceil(latest.length / ENTRIES_A_PAGE) },
      (_, page) => () =>
        latest
          .slice(page * ENTRIES_A_PAGE, (page + 1) * ENTRIES_A_PAGE)
          .map((position) => this.#describe(position, counts[this.entryAt(position)]!)),
    )
  }

  /** The texts of all `entries`. While the clock has only run forward, they are found without a look at any use. */
  texts(): Pages<string> {
    const index = this.#index
    const [first] = this.#recent
    if (first && index.usesBefore(first.time + 1) < index.sizes.uses) return textsOf(this.entries())
    const newest = new Set(this.#recent.map(({ text }) => text).reverse())
    const pages = Array.from(
      { length: Math.ceil(blockCount(index.sizes.entries) / BLOCKS_A_PAGE) },
      (_, page) => () =>
        index.textsIn(page * BLOCKS_A_PAGE, (page + 1) * BLOCKS_A_PAGE).filter((text) => !newest.has(text)),
    )
    return [...pages, () => [...newest].reverse()]
  }

  /** How often and how lately each entry was used, without a look at the uses of the index. */
  frequencies(): ReadonlyArray<Frequency> {
    const index = this.#index
    const { entries } = index.sizes
    const [totals, times] = [index.total.first(entries), index.lastTime.first(entries)]
    const recent = new Map(dedupe(this.#recent).map(({ text, time, count }) => [text, { text, time, count }]))
    const stored: Frequency[] = []
    index.textsIn(0, blockCount(entries)).forEach((text, entry) => {
      const again = recent.get(text)
      if (!again) return void stored.push({ text, time: times[entry]!, count: totals[entry]! })
      again.count += totals[entry]!
      again.time = Math.max(again.time, times[entry]!)
    })
    return [...stored, ...recent.values()]
  }

  /** The folders that each text was used in. For a folder, those are the symlinked paths by which it was entered. */
  cwdsByText(): ReadonlyMap<string, ReadonlySet<string>> {
    const index = this.#index
    const found = new Map<string, Set<string>>()
    const note = (text: string, cwd: string): unknown =>
      found.set(text, (found.get(text) ?? new Set<string>()).add(cwd))
    const folders = index.folders()
    index.folder.first(folders.length > 1 ? index.sizes.uses : 0).forEach((folder, position) => {
      if (folder !== 0) note(index.textOf(index.entry.at(position)), folders[folder]!)
    })
    for (const { text, cwd } of this.#recent) if (cwd !== undefined) note(text, cwd)
    return found
  }

  #recentAt(position: number): Use | undefined {
    const { uses } = this.#index.sizes
    return position < uses ? undefined : this.#recent[position - uses]
  }

  #describe(position: number, count: number): Entry {
    const { status, durationMs } = this.outcomeAt(position)
    const [use, index] = [this.#recentAt(position), this.#index]
    const time = use?.time ?? index.time.at(position)
    const host = use ? use.host : index.folders()[index.host.at(position)] || undefined
    return {
      text: this.textOf(this.entryAt(position)),
      time,
      count,
      cwd: this.cwdAt(position),
      status,
      durationMs,
      host,
    }
  }

  /** `passes` for a position in the index, but for `since`. It reads only the columns that the filter asks about. */
  #testOfIndexed(filter: UseFilter): (position: number) => boolean {
    const index = this.#index
    const { succeeded, failed } = filter
    const folders =
      filter.cwd === undefined && filter.within === undefined ? undefined : index.folders().map(inFolder(filter))
    const writer = filter.writer === undefined ? undefined : hashOf(filter.writer)
    const host = filter.host === undefined ? undefined : index.folders().indexOf(filter.host)
    const endedSo = passes({ succeeded, failed })
    return (position) =>
      (folders === undefined || folders[index.folder.at(position)] === true) &&
      (host === undefined || index.host.at(position) === host) &&
      (writer === undefined || index.writer.at(position) === writer) &&
      (!(succeeded || failed) || endedSo({ id: "", time: 0, status: this.outcomeAt(position).status }))
  }

  /** Whether the index has the use of this time and writer, which then gets the record's status. It holds no ids. */
  #complete(time: number, { id, status, durationMs }: Outcome & { readonly id: string }, text?: string): boolean {
    const index = this.#index
    for (let at = index.usesBefore(time); at < index.sizes.uses && index.time.at(at) === time; at++) {
      if (index.writer.at(at) !== hashOf(writerOf(id))) continue
      if (text !== undefined && index.textOf(index.entry.at(at)) !== text) continue
      if (status !== undefined) this.#endings.set(at, { status, durationMs })
      return true
    }
    return false
  }
}

export const textsOf = (pages: Pages<Entry>): Pages<string> => pages.map((page) => () => page().map(({ text }) => text))
