// What one file of the shared place says, once it is decrypted. docs/history-sharing.md specifies it.
import { type Ending, formatEnding, formatUse, parseRecord } from "../record.ts"
import type { Use } from "../use.ts"
import { beyond, keysOf, type RemovalCounts, surviving } from "./removals.ts"

export interface Header {
  /** The writer's name, and those of the machines that it has retired. */
  readonly names: ReadonlyArray<string>
  /** By the writer's clock, in microseconds. */
  readonly writtenAt: number
  /** Whoever has read all these files need not read this one's records. */
  readonly covers: ReadonlyArray<string>
  /** The writer's counts: those that it had not told yet, and those of the uses in this file. */
  readonly removed: ReadonlyArray<readonly [key: string, count: number]>
}

/** Each use names its machine. An ending is of a command that was still running when it was sent. */
export type Item = Use | Ending

export const isUse = (item: Item): item is Use => "text" in item

export interface Segment {
  readonly header: Header
  readonly lines: ReadonlyArray<string>
}

/** In characters. A file is read whole, so this bounds memory. */
const MOST_TEXT = 3 << 20

/** At least one. `counts` are all that the writer knows. */
export function* segmentsOf(items: Iterable<Item>, header: Header, counts: RemovalCounts): Generator<Segment> {
  let [lines, length, removed] = [new Array<string>(), 0, new Map(header.removed)]
  for (const item of items) {
    if (length > MOST_TEXT) {
      yield { header: { ...header, removed: [...removed] }, lines }
      ;[lines, length, removed] = [[], 0, new Map()]
    }
    lines.push(isUse(item) ? formatUse(item) : formatEnding(item))
    length += lines.at(-1)!.length
    for (const key of counts.size > 0 && isUse(item) ? keysOf(item) : [])
      if (counts.has(key)) removed.set(key, counts.get(key)!)
  }
  yield { header: { ...header, removed: [...removed] }, lines }
}

export interface Sifted {
  readonly items: ReadonlyArray<Item>
  /** Some of what it holds has been removed since. */
  readonly isStale: boolean
}

/** What a segment holds that has not been removed. */
export const sift = ({ header, lines }: Segment, counts: RemovalCounts): Sifted => {
  const later = beyond(counts, new Map(header.removed))
  let isStale = false
  const items = lines.flatMap((line): Item | [] => {
    const record = parseRecord(line)
    if (record?.type !== "use") return record?.type === "end" ? record.ending : []
    const left = surviving(record.use, later)
    isStale ||= left !== record.use
    return left ?? []
  })
  return { items, isStale }
}
