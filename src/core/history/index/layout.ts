// The snapshot is text, and reading a million uses from it takes seconds. The index holds the same facts in columns, so
// that a command reads only the columns that it needs, and only as far as it gets.

/** All that it takes to find each part of an index. */
export interface IndexSizes {
  readonly uses: number
  readonly entries: number
  readonly textBytes: number
  readonly folderBytes: number
}

/** Texts are found, and decoded, in blocks of so many. */
export const TEXTS_A_BLOCK = 32

export const blockCount = (entries: number): number => Math.ceil(entries / TEXTS_A_BLOCK)

/** Of the hash table that finds an entry by its text. Half of it stays empty, so that a search soon ends. */
export const slotCount = (entries: number): number => 2 * entries + 1

/**
 * The parts in their order, each with its length in bytes. Uses are oldest first, and entries in the order of their
 * latest uses. A status or duration that is not known is NaN.
 */
const partsOf = ({ uses, entries, textBytes, folderBytes }: IndexSizes) =>
  [
    // Escaped, each on a line. The names of hosts stand among the folders.
    ["texts", textBytes],
    ["folders", folderBytes],
    ["padding", (8 - ((textBytes + folderBytes) % 8)) % 8],
    // Doubles.
    ["blockStart", 8 * (blockCount(entries) + 1)],
    ["total", 8 * entries],
    ["lastTime", 8 * entries],
    ["time", 8 * uses],
    ["count", 8 * uses],
    ["status", 8 * uses],
    ["duration", 8 * uses],
    // 32-bit numbers. A slot holds an entry's number plus one.
    ["entry", 4 * uses],
    ["folder", 4 * uses],
    ["host", 4 * uses],
    ["writer", 4 * uses],
    ["slot", 4 * slotCount(entries)],
  ] as const

export type Part = ReturnType<typeof partsOf>[number][0]

/** Where each part starts. Its keys are in the order of the parts. */
export const offsetsOf = (sizes: IndexSizes): Readonly<Record<Part, number>> => {
  let end = 0
  return Object.fromEntries(partsOf(sizes).map(([part, bytes]) => [part, (end += bytes) - bytes])) as Record<
    Part,
    number
  >
}

export const bytesOf = (sizes: IndexSizes): number => partsOf(sizes).reduce((sum, [, bytes]) => sum + bytes, 0)

/** FNV-1a. It is only in the index, so it may change with that. */
export const hashOf = (text: string): number => {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash ^ (hash >>> 15)) >>> 0
}
