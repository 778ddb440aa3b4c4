import { bytesToText, concatBytes } from "../../text/bytes.ts"
import { unescapeField } from "../record.ts"
import type { Entry } from "../use.ts"
import type { BuiltIndex } from "./build.ts"
import { blockCount, hashOf, type IndexSizes, offsetsOf, type Part, slotCount, TEXTS_A_BLOCK } from "./layout.ts"

/** Fills `into` with the index's bytes from an offset on, as far as there are any. */
export type ReadAt = (into: Uint8Array, offset: number) => void

const PAGE_BYTES = 8192
const MOST_PAGES = 64
const MOST_BLOCKS = 256

interface Page {
  number: number
  readonly bytes: Uint8Array
  readonly values: Float64Array | Uint32Array
}

/** Numbers that are read a page at a time. Only so many pages are held, so memory does not grow with the history. */
class Column {
  readonly #read: ReadAt
  readonly #start: number
  readonly #Values: Float64ArrayConstructor | Uint32ArrayConstructor
  readonly #perPage: number
  readonly #pages: Array<Page | undefined> = Array.from({ length: MOST_PAGES })

  constructor(read: ReadAt, start: number, Values: Float64ArrayConstructor | Uint32ArrayConstructor) {
    this.#read = read
    this.#start = start
    this.#Values = Values
    this.#perPage = PAGE_BYTES / Values.BYTES_PER_ELEMENT
  }

  at(position: number): number {
    const number = Math.floor(position / this.#perPage)
    const page = this.#pages[number % MOST_PAGES]
    return (page?.number === number ? page : this.#load(number)).values[position % this.#perPage]!
  }

  /** The first so many at once, which is quicker for a command that needs them all. */
  first(length: number): Float64Array | Uint32Array {
    const values = new this.#Values(length)
    this.#read(new Uint8Array(values.buffer), this.#start)
    return values
  }

  #load(number: number): Page {
    let page = this.#pages[number % MOST_PAGES]
    if (!page) {
      const buffer = new ArrayBuffer(PAGE_BYTES)
      page = this.#pages[number % MOST_PAGES] = {
        number,
        bytes: new Uint8Array(buffer),
        values: new this.#Values(buffer),
      }
    }
    page.number = number
    this.#read(page.bytes, this.#start + number * PAGE_BYTES)
    return page
  }
}

const known = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value)

export class Index {
  readonly sizes: IndexSizes
  /** By use. */
  readonly time: Column
  readonly count: Column
  readonly entry: Column
  readonly folder: Column
  readonly host: Column
  readonly writer: Column
  /** By entry: the sum of its uses' counts, and the time of the latest. */
  readonly total: Column
  readonly lastTime: Column
  readonly #status: Column
  readonly #duration: Column
  readonly #slot: Column
  readonly #blockStart: Column
  readonly #read: ReadAt
  readonly #blocks = new Map<number, ReadonlyArray<string>>()
  #folders: ReadonlyArray<string> | undefined

  constructor(sizes: IndexSizes, read: ReadAt) {
    const offsets = offsetsOf(sizes)
    const doubles = (part: Part): Column => new Column(read, offsets[part], Float64Array)
    const words = (part: Part): Column => new Column(read, offsets[part], Uint32Array)
    this.sizes = sizes
    this.time = doubles("time")
    this.count = doubles("count")
    this.total = doubles("total")
    this.lastTime = doubles("lastTime")
    this.entry = words("entry")
    this.folder = words("folder")
    this.host = words("host")
    this.writer = words("writer")
    this.#status = doubles("status")
    this.#duration = doubles("duration")
    this.#blockStart = doubles("blockStart")
    this.#slot = words("slot")
    this.#read = read
  }

  static inMemory({ sizes, parts }: BuiltIndex): Index {
    const bytes = concatBytes(parts)
    return new Index(sizes, (into, offset) => into.set(bytes.subarray(offset, offset + into.length)))
  }

  /** By their numbers. The first is empty, and stands for none. */
  folders(): ReadonlyArray<string> {
    return (this.#folders ??= this.#lines(this.sizes.textBytes, this.sizes.folderBytes))
  }

  endingAt(use: number): Pick<Entry, "status" | "durationMs"> {
    return { status: known(this.#status.at(use)), durationMs: known(this.#duration.at(use)) }
  }

  /** The texts of the blocks from `first` up to, and not including, `end`. */
  textsIn(first: number, end: number): ReadonlyArray<string> {
    const start = this.#blockStart.at(first)
    return this.#lines(start, this.#blockStart.at(Math.min(end, blockCount(this.sizes.entries))) - start)
  }

  textOf(entry: number): string {
    const number = Math.floor(entry / TEXTS_A_BLOCK)
    let block = this.#blocks.get(number)
    if (!block) {
      if (this.#blocks.size === MOST_BLOCKS) this.#blocks.clear()
      this.#blocks.set(number, (block = this.textsIn(number, number + 1)))
    }
    return block[entry % TEXTS_A_BLOCK]!
  }

  /** The number of the entry with this text, if there is one. */
  find(text: string): number | undefined {
    const slots = slotCount(this.sizes.entries)
    for (let slot = hashOf(text) % slots; this.#slot.at(slot) !== 0; slot = (slot + 1) % slots) {
      if (this.textOf(this.#slot.at(slot) - 1) === text) return this.#slot.at(slot) - 1
    }
    return undefined
  }

  /** How many uses are older than the time. */
  usesBefore(time: number): number {
    let [low, high] = [0, this.sizes.uses]
    if (high === 0 || this.time.at(high - 1) < time) return high
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.time.at(middle) < time) low = middle + 1
      else high = middle
    }
    return low
  }

  #lines(offset: number, length: number): ReadonlyArray<string> {
    const bytes = new Uint8Array(length)
    this.#read(bytes, offset)
    const text = bytesToText(bytes)
    const lines = text.split("\n")
    lines.pop()
    return text.includes("\\") ? lines.map(unescapeField) : lines
  }
}
