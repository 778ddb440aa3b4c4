// What a run did, and which old versions it can give back, as its journal tells.
import { isWithin } from "../model/path.ts"
import type { UndoInput } from "./inverse.ts"
import type { Journal, JournalEntry, KeptRun } from "./journal.ts"
import { likeness } from "./likeness.ts"

export type Fate = "added" | "replaced" | "moved" | "deleted" | "adjusted"

export const fateOf = ({ before, after, from, slot }: JournalEntry): Fate => {
  if (from !== undefined) return "moved"
  if (!before || !after) return before ? "deleted" : "added"
  return slot !== undefined || before.kind !== after.kind ? "replaced" : "adjusted"
}

/** How many paths met each fate. A folder that only got another time does not count. */
export const fatesIn = ({ entries }: Journal): Readonly<Record<Fate, number>> => {
  const counts = { added: 0, replaced: 0, moved: 0, deleted: 0, adjusted: 0 }
  for (const entry of entries) {
    const { kind, mode, uid, xattrs } = entry.after ?? {}
    const fate = fateOf(entry)
    if (fate !== "adjusted" || kind !== "folder" || (mode ?? uid ?? xattrs) !== undefined) counts[fate]++
  }
  return counts
}

const LARGE_DELETION = 20

/** A watch never joins such a run with another, nor drops it for the sake of smaller ones. */
export const isLargeDeletion = ({ deleted }: Readonly<Record<Fate, number>>): boolean => deleted > LARGE_DELETION

/** The path that the entry's `before` had. */
export const oldPathOf = ({ from, path }: JournalEntry): string => from ?? path

/** The entries at or below the path whose old version the run has kept, or has only moved. A folder needs no keeping. */
export function* versionsIn({ run, journal, kept }: KeptRun, path: string): Generator<JournalEntry> {
  for (const entry of journal.entries) {
    if (!entry.before || !isWithin(oldPathOf(entry), path)) continue
    const isStillDone = run.state !== "undone" || run.isOrphan
    if (entry.slot === undefined ? isStillDone && fateOf(entry) !== "adjusted" : kept.has(entry.slot)) yield entry
  }
}

/** The run without the paths that it never got to. It may have kept one of those all the same, to be ready. */
export const asFarAsItGot = (input: UndoInput): KeptRun => {
  const { run, journal, kept, destination } = input
  const { isBefore } = likeness(input)
  const isReached = (entry: JournalEntry): boolean =>
    entry.before ? !isBefore(destination.at(oldPathOf(entry)), entry) : destination.at(entry.path) !== undefined
  function* entries(): Generator<JournalEntry> {
    for (const entry of journal.entries) if (isReached(entry)) yield entry
  }
  return { run, kept, journal: { ...journal, entries: { [Symbol.iterator]: entries } } }
}
