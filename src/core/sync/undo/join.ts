// A watch makes a run for each round. Joining two gives the journal of one run that does what both did, so that of a
// path only the earliest version is kept.
import { ancestorsOf } from "../model/path.ts"
import type { After, JournalEntry } from "./journal.ts"
import type { Likeness } from "./likeness.ts"

type Entries = ReadonlyArray<JournalEntry>

/** The entry itself is still there, if perhaps elsewhere or with other attributes. */
const stays = ({ before, after, slot }: JournalEntry): boolean =>
  before !== undefined && slot === undefined && before.kind === after?.kind

/** Otherwise somebody has changed the path in between, and the later run holds the only copy of that. */
const continues = (first: JournalEntry, { before }: JournalEntry, like: Likeness): boolean =>
  before ? like.isAfter(before, first) || (stays(first) && like.isBetween(before, first)) : !first.after

const afterBoth = (first: JournalEntry, second: JournalEntry): After | undefined => {
  if (!stays(second)) return second.after
  const given = Object.entries(second.after!).filter(([, value]) => value !== undefined)
  const [earlier, later] = [first.after!, second.after!]
  const xattrs = (earlier.xattrs ?? later.xattrs) && { ...earlier.xattrs, ...later.xattrs }
  // A folder that was altered and given no time has lost the one that it was given before.
  return { ...earlier, ...Object.fromEntries(given), xattrs, ...(later.kind === "folder" && { time: later.time }) }
}

/** Undo moves files back before it changes the kind of anything. */
const movesPassNoReplacement = (entries: ReadonlyMap<string, JournalEntry>): boolean => {
  const changesKind = (path: string): boolean => {
    const { before, after } = entries.get(path) ?? {}
    return before !== undefined && after !== undefined && before.kind !== after.kind
  }
  return [...entries.values()].every(
    ({ path, from }) => from === undefined || ![...ancestorsOf(path), ...ancestorsOf(from)].some(changesKind),
  )
}

/** Nothing, where one journal cannot say it, or a version would be lost that hyla did not write. No slot may be in both. */
export const joined = (earlier: Entries, later: Entries, like: Likeness): Entries | undefined => {
  const entries = new Map(earlier.map((entry) => [entry.path, entry]))
  const vacated = new Set(earlier.flatMap(({ from }) => from ?? []))
  for (const second of later) {
    const { path, from = path } = second
    const first = entries.get(from)
    const isMove = from !== path
    const returns = isMove && first?.from === path
    if ((vacated.has(path) && !returns) || (isMove && entries.has(path))) return undefined
    if (!first) {
      entries.set(path, second)
      continue
    }
    if (!continues(first, second, like)) return undefined
    // What is kept of a file has the attributes and the name that it had last.
    if (!stays(second) && stays(first) && first.before!.kind !== "folder") return undefined
    if (isMove && first.before && first.from === undefined) return undefined
    const after = afterBoth(first, second)
    entries.delete(from)
    if (first.before || after) entries.set(path, { ...first, path, after, from: returns ? undefined : first.from })
  }
  return movesPassNoReplacement(entries) ? [...entries.values()] : undefined
}
