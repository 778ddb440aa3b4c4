// Readers take no lock and write nothing.
import { dedupe } from "../../core/history/dedupe.ts"
import { type EntryIndex, indexedEntries, indexedTexts } from "../../core/history/entry-index.ts"
import { type Ledger, readLedger } from "../../core/history/ledger.ts"
import type { Pages } from "../../core/history/select.ts"
import type { Entry } from "../../core/history/use.ts"
import { fileLines } from "./files.ts"
import { admissionOf, type Store } from "./layout.ts"
import { readIndex, refuseNewerFormat, snapshotStamp } from "./snapshot.ts"
import { listSpools, type Spool, spoolLines } from "./spool.ts"

/** A spool is deleted only after a new snapshot has its records. So a read is whole if the snapshot stayed the same. */
const consistently = <A>(store: Store, read: () => A): A => {
  for (;;) {
    const before = snapshotStamp(store)
    refuseNewerFormat(store)
    const result = read()
    if (snapshotStamp(store) === before) return result
  }
}

export const ledgerOf = (store: Store, snapshot: Iterable<string>, spools: ReadonlyArray<Spool>): Ledger => {
  const judge = admissionOf(store.kind)
  return readLedger(snapshot, spoolLines(spools), (text) => judge(text) === "keep")
}

/** Every use. */
export const loadLedger = (store: Store): Ledger =>
  consistently(store, () => ledgerOf(store, fileLines(store.snapshot), listSpools(store)))

const fromIndex = <A>(store: Store, merge: (index: EntryIndex, recent: ReadonlyArray<Entry>) => A): A | undefined =>
  consistently(store, () => {
    const index = readIndex(store)
    return index && merge(index, ledgerOf(store, [], listSpools(store)).uses)
  })

/** The distinct entries with their times and counts, oldest first. */
export const loadEntries = (store: Store): ReadonlyArray<Entry> =>
  fromIndex(store, indexedEntries) ?? dedupe(loadLedger(store).uses)

/** Only their texts. */
export const loadTexts = (store: Store): Pages<string> =>
  fromIndex(store, indexedTexts) ?? [() => loadEntries(store).map(({ text }) => text)]
