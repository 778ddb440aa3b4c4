// The snapshot holds every use, but most commands want only the distinct entries. The index holds those, ready made,
// with the texts in a block of their own, so that a plain list does little more than copy it.
import { dedupe } from "./dedupe.ts"
import { escapeField, unescapeField } from "./record.ts"
import type { Entry } from "./use.ts"

/** Two blocks of as many lines, oldest entry first. */
export interface EntryIndex {
  readonly texts: string
  /** The time and the count of each entry. */
  readonly tallies: string
}

export const buildIndex = (uses: ReadonlyArray<Entry>): EntryIndex => {
  const entries = dedupe(uses)
  return {
    texts: entries.map(({ text }) => escapeField(text)).join("\n"),
    tallies: entries.map(({ time, count }) => `${time}\t${count}`).join("\n"),
  }
}

const textsOf = ({ texts }: EntryIndex): string[] => (texts === "" ? [] : texts.split("\n").map(unescapeField))

const newestTime = ({ tallies }: EntryIndex): number => Number.parseInt(tallies.slice(tallies.lastIndexOf("\n") + 1))

/** The entries of the index together with the uses since, which are oldest first. */
export const indexedEntries = (index: EntryIndex, recent: ReadonlyArray<Entry>): ReadonlyArray<Entry> => {
  const tallies = index.tallies.split(/[\t\n]/)
  const indexed = textsOf(index).map((text, at) => ({
    text,
    time: Number(tallies[2 * at]),
    count: Number(tallies[2 * at + 1]),
  }))
  if (recent.length === 0) return indexed
  // A use can stand in both the snapshot and a spool. The index has no ids, so that is judged by its time.
  const latest = new Map(indexed.map(({ text, time }) => [text, time]))
  const unseen = recent.filter(({ text, time }) => time > (latest.get(text) ?? -1))
  return dedupe([...indexed, ...unseen].sort((a, b) => a.time - b.time))
}

/** The texts of `indexedEntries`. While the clock has only run forward, they are found without reading a tally. */
export const indexedTexts = (index: EntryIndex, recent: ReadonlyArray<Entry>): ReadonlyArray<string> => {
  if (recent.length === 0) return textsOf(index)
  if (recent[0]!.time <= newestTime(index)) return indexedEntries(index, recent).map(({ text }) => text)
  const newest = new Set(dedupe(recent).map(({ text }) => text))
  return textsOf(index)
    .filter((text) => !newest.has(text))
    .concat([...newest])
}
