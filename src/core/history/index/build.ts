import { textToBytes } from "../../text/bytes.ts"
import { escapeField } from "../record.ts"
import { TextNumbers } from "../text-numbers.ts"
import { writerOf } from "../use.ts"
import type { UseList } from "../use-set.ts"
import { blockCount, hashOf, type IndexSizes, offsetsOf, type Part, slotCount, TEXTS_A_BLOCK } from "./layout.ts"

export interface BuiltIndex {
  readonly sizes: IndexSizes
  /** One after another, they are the index. */
  readonly parts: ReadonlyArray<Uint8Array>
}

const asLines = (texts: ReadonlyArray<string>): Uint8Array =>
  textToBytes(texts.map((text) => `${escapeField(text)}\n`).join(""))

/** Gives each text a number, from 0 up in the order in which they are first asked for. */
const numberIn = (numbers: Map<string, number>, text: string): number =>
  numbers.get(text) ?? numbers.set(text, numbers.size).size - 1

const hashTable = (entries: number, hashAt: (entry: number) => number): Uint32Array => {
  const slots = new Uint32Array(slotCount(entries))
  for (let entry = 0; entry < entries; entry++) {
    let slot = hashAt(entry) % slots.length
    while (slots[slot] !== 0) slot = (slot + 1) % slots.length
    slots[slot] = entry + 1
  }
  return slots
}

/** The index of these uses, which are oldest first. */
export const buildIndex = (uses: UseList): BuiltIndex => {
  const doubles = (): Float64Array => new Float64Array(uses.length)
  const words = (): Uint32Array => new Uint32Array(uses.length)
  const [time, count, status, duration] = [doubles(), doubles(), doubles(), doubles()]
  const [total, lastTime] = [doubles(), doubles()]
  const [entry, folder, host, writer, latest] = [words(), words(), words(), words(), words()]
  const textOf = (number: number): string => uses.at(latest[number]!)!.text
  const [entries, folders] = [new TextNumbers(textOf, uses.length), new Map([["", 0]])]
  // Going backwards numbers the entries by their latest uses, newest first. That is turned round below.
  for (let at = uses.length - 1; at >= 0; at--) {
    const use = uses.at(at)!
    time[at] = use.time
    count[at] = use.count
    status[at] = use.status ?? Number.NaN
    duration[at] = use.durationMs ?? Number.NaN
    latest[entries.size] = at
    entry[at] = entries.numberOf(use.text)
    folder[at] = numberIn(folders, use.cwd ?? "")
    host[at] = numberIn(folders, use.host ?? "")
    writer[at] = hashOf(writerOf(use.id))
    total[entry[at]!]! += use.count
    lastTime[entry[at]!] ||= use.time
  }
  const { size } = entries
  const turned = (number: number): number => size - 1 - number
  entry.forEach((number, at) => (entry[at] = turned(number)))
  const blocks = Array.from({ length: blockCount(size) }, (_, block) => {
    const first = block * TEXTS_A_BLOCK
    return asLines(Array.from({ length: Math.min(TEXTS_A_BLOCK, size - first) }, (_, at) => textOf(turned(first + at))))
  })
  const blockStart = new Float64Array(blocks.length + 1)
  blocks.forEach(({ length }, block) => (blockStart[block + 1] = blockStart[block]! + length))

  const folderLines = asLines([...folders.keys()])
  const sizes = {
    uses: uses.length,
    entries: size,
    textBytes: blockStart.at(-1)!,
    folderBytes: folderLines.length,
  }
  const offsets = offsetsOf(sizes)
  const parts: Record<Part, ArrayBufferView | ReadonlyArray<Uint8Array>> = {
    texts: blocks,
    folders: folderLines,
    padding: new Uint8Array(offsets.blockStart - offsets.padding),
    blockStart,
    total: total.subarray(0, size).reverse(),
    lastTime: lastTime.subarray(0, size).reverse(),
    time,
    count,
    status,
    duration,
    entry,
    folder,
    host,
    writer,
    slot: hashTable(size, (number) => entries.hashAt(turned(number))),
  }
  const inOrder = (Object.keys(offsets) as ReadonlyArray<Part>).flatMap(
    (part): ArrayBufferView | ReadonlyArray<ArrayBufferView> => parts[part],
  )
  return {
    sizes,
    parts: inOrder.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength)),
  }
}
