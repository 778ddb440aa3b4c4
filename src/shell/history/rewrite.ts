// Compaction, `remove`, `clean` and `import` are all one thing: fold the spools into a new snapshot, changed or not.
import { existsSync, rmSync, statSync } from "node:fs"
import { formatUse, parseRecord } from "../../core/history/record.ts"
import { type HistoryState, readInto } from "../../core/history/state.ts"
import type { Use } from "../../core/history/use.ts"
import { type UseList, UseMap, type UseSet } from "../../core/history/use-set.ts"
import { fileLines, replaceLines } from "./files.ts"
import type { Store } from "./layout.ts"
import { admitsOf } from "./read.ts"
import { hasCurrentIndex, snapshotStamp, writeSnapshot } from "./snapshot.ts"
import { listSpools, readGeneration, type Spool, spoolLines } from "./spool.ts"

// Spools of this size add a few milliseconds to each list.
const MOST_SPOOL_BYTES = 128 << 10
const MOST_SPOOLS = 100

export const isCompactionDue = (store: Store): boolean => {
  const spools = listSpools(store)
  const sizeOf = ({ path }: Spool): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0
  return (
    spools.length > MOST_SPOOLS ||
    spools.reduce((bytes, spool) => bytes + sizeOf(spool), 0) > MOST_SPOOL_BYTES ||
    (snapshotStamp(store) !== undefined && !hasCurrentIndex(store))
  )
}

/** Sends the writers on to new spools, and returns the old ones. */
const retireSpools = (store: Store): ReadonlyArray<Spool> => {
  const spools = listSpools(store)
  if (spools.length === 0) return []
  const next = spools.reduce((highest, { generation }) => Math.max(highest, generation), readGeneration(store)) + 1
  replaceLines(store.generation, [String(next)])
  return listSpools(store).filter(({ generation }) => generation < next)
}

/** An exchange reads no snapshot. So what is new in one, and this machine's own, also goes where it does look. */
const fillOutbox = (store: Store, before: UseList, after: UseList, spooled: ReadonlySet<string>): void => {
  const waiting = new Set(spooled)
  for (const line of fileLines(store.outbox)) {
    const record = parseRecord(line)
    if (record?.type === "use") waiting.add(record.use.id)
  }
  const unchanged = after === before ? undefined : new Set<Use>(before)
  function* lines(): Generator<string> {
    for (const use of waiting.size > 0 || unchanged ? after : [])
      if (use.host === undefined && (waiting.has(use.id) || unchanged?.has(use) === false)) yield formatUse(use)
  }
  replaceLines(store.outbox, lines())
}

/**
 * The caller holds the lock. Stopped at any point, this loses nothing: a record then stands twice, and counts once.
 * `uses` may hold some to be added.
 */
export const rewriteWith = <Uses extends UseList, Edited extends { readonly state: HistoryState<Uses> }>(
  store: Store,
  uses: UseSet<Uses>,
  edit: (state: HistoryState<Uses>) => Edited,
): Edited => {
  const retired = retireSpools(store)
  const { state: stored, spooled } = readInto(uses, fileLines(store.snapshot), spoolLines(retired), admitsOf(store))
  const before = { ...stored, damaged: [...new Set([...fileLines(store.damaged), ...stored.damaged])] }
  const edited = edit(before)
  if (edited.state === before && retired.length === 0 && hasCurrentIndex(store)) return edited

  if (edited.state.damaged.length > 0) replaceLines(store.damaged, edited.state.damaged)
  else for (const path of [store.damaged, `${store.damaged}.hyla-new`]) rmSync(path, { force: true })
  if (existsSync(store.exchanged)) fillOutbox(store, before.uses, edited.state.uses, spooled)
  writeSnapshot(store, edited.state)
  for (const { path } of retired) rmSync(path, { force: true })
  return edited
}

export const rewrite = <Edited extends { readonly state: HistoryState }>(
  store: Store,
  edit: (state: HistoryState) => Edited,
): Edited => rewriteWith(store, new UseMap(), edit)
