// The snapshot holds every use, but most commands want only the distinct entries. The index holds those, ready made,
// with the texts in a block of their own, so that a plain list does little more than copy it.
import { bytesToText, concatBytes, textToBytes } from "../text/bytes.ts"
import { dedupe } from "./dedupe.ts"
import { escapeField, unescapeField } from "./record.ts"
import type { Pages } from "./select.ts"
import type { Entry } from "./use.ts"

/** Two blocks of as many lines, oldest entry first. The last line of each has no newline. */
export interface EntryIndex {
  readonly texts: Uint8Array
  /** `TIME,COUNT,` for each entry, because `JSON.parse` reads numbers several times faster than `split` does. */
  readonly tallies: Uint8Array
}

const NEWLINE = 0x0a
const PAGE_BYTES = 32 << 10
const PIECE_LINES = 2000

/** Some thousand lines at a time, so that the strings in between are short-lived. */
const blockOf = (entries: ReadonlyArray<Entry>, lineOf: (entry: Entry) => string): Uint8Array => {
  const pieces: Uint8Array[] = []
  for (let at = 0; at < entries.length; at += PIECE_LINES) {
    const lines = entries.slice(at, at + PIECE_LINES).map(lineOf)
    pieces.push(textToBytes(`${lines.join("\n")}\n`))
  }
  return concatBytes(pieces).subarray(0, -1)
}

export const buildIndex = (uses: ReadonlyArray<Entry>): EntryIndex => {
  const entries = dedupe(uses)
  return {
    texts: blockOf(entries, ({ text }) => escapeField(text)),
    tallies: blockOf(entries, ({ time, count }) => `${time},${count},`),
  }
}

const textsOf = (bytes: Uint8Array): ReadonlyArray<string> => {
  const block = bytesToText(bytes)
  const lines = block === "" ? [] : block.split("\n")
  return block.includes("\\") ? lines.map(unescapeField) : lines
}

/** The entries of the index together with the uses since, which are oldest first. */
export const indexedEntries = (index: EntryIndex, recent: ReadonlyArray<Entry>): ReadonlyArray<Entry> => {
  const tallies = JSON.parse(`[${bytesToText(index.tallies)}0]`) as ReadonlyArray<number>
  const usedAgain = new Set(recent.map(({ text }) => text))
  const untouched: Entry[] = []
  const touched = new Map<string, Entry>()
  textsOf(index.texts).forEach((text, at) => {
    const entry = { text, time: tallies[2 * at]!, count: tallies[2 * at + 1]! }
    if (usedAgain.has(text)) touched.set(text, entry)
    else untouched.push(entry)
  })
  // A use can stand in both the snapshot and a spool. The index has no ids, so that is judged by its time.
  const unseen = recent.filter(({ text, time }) => time > (touched.get(text)?.time ?? -1))
  const newer = dedupe([...touched.values(), ...unseen])
  const isInOrder = (newer[0]?.time ?? Infinity) >= (untouched.at(-1)?.time ?? 0)
  return isInOrder ? untouched.concat(newer) : untouched.concat(newer).sort((a, b) => a.time - b.time)
}

const newestTime = ({ tallies }: EntryIndex): number =>
  Number.parseInt(bytesToText(tallies.subarray(tallies.lastIndexOf(NEWLINE) + 1)))

/** The texts of `indexedEntries`. While the clock has only run forward, they are found without reading a tally. */
export const indexedTexts = (index: EntryIndex, recent: ReadonlyArray<Entry>): Pages<string> => {
  if (recent[0] && recent[0].time <= newestTime(index)) {
    return [() => indexedEntries(index, recent).map(({ text }) => text)]
  }
  const newest = new Set(dedupe(recent).map(({ text }) => text))
  const pages: Array<Pages<string>[number]> = []
  for (let start = 0; start < index.texts.length; ) {
    const end = index.texts.indexOf(NEWLINE, start + PAGE_BYTES)
    const page = index.texts.subarray(start, end < 0 ? undefined : end)
    pages.push(() => textsOf(page).filter((text) => !newest.has(text)))
    start += page.length + 1
  }
  return [...pages, () => [...newest]]
}
