// Readers take no lock and write nothing.
import { buildIndex } from "../../core/history/index/build.ts"
import { IndexedHistory } from "../../core/history/index/history.ts"
import { Index } from "../../core/history/index/reader.ts"
import { type HistoryState, readState, readRecords } from "../../core/history/state.ts"
import { fileLines } from "./files.ts"
import { admissionOf, type Store } from "./layout.ts"
import { type OpenIndex, openIndex, refuseNewerFormat, snapshotStamp } from "./snapshot.ts"
import { listSpools, type Spool, spoolLines } from "./spool.ts"

/** A spool is deleted only after a new snapshot has its records. So a read is whole if the snapshot stayed the same. */
const consistently = <A>(store: Store, read: () => A, discard?: (stale: A) => void): A => {
  for (;;) {
    const before = snapshotStamp(store)
    refuseNewerFormat(store)
    const result = read()
    if (snapshotStamp(store) === before) return result
    discard?.(result)
  }
}

export const admitsOf = ({ kind }: Store): ((text: string) => boolean) => {
  const judge = admissionOf(kind)
  return (text) => judge(text) === "keep"
}

const stateOf = (store: Store, snapshot: Iterable<string>, spools: ReadonlyArray<Spool>): HistoryState =>
  readState(snapshot, spoolLines(spools), admitsOf(store))

/** Every use. */
export const loadState = (store: Store): HistoryState =>
  consistently(store, () => stateOf(store, fileLines(store.snapshot), listSpools(store)))

/** Without a current index, one is made in memory. That is slow, and lasts until the next compaction. */
const openOrBuild = (store: Store): OpenIndex =>
  openIndex(store) ?? {
    index: Index.inMemory(buildIndex(stateOf(store, fileLines(store.snapshot), []).uses)),
    close: () => {},
  }

/** What `use` makes of the history, which is read only as far as that is taken. */
export function* fromHistory<A>(store: Store, use: (history: IndexedHistory) => Iterable<A>): Generator<A> {
  const read = () => ({ ...readRecords([], spoolLines(listSpools(store)), admitsOf(store)), ...openOrBuild(store) })
  const { index, close, state, looseEndings } = consistently(store, read, (stale) => stale.close())
  try {
    yield* use(new IndexedHistory(index, state.uses, looseEndings))
  } finally {
    close()
  }
}

/** The same for a single result. */
export const withHistory = <A>(store: Store, use: (history: IndexedHistory) => A): A =>
  [...fromHistory(store, (history) => [use(history)])][0]!
