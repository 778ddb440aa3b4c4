// Finds in the store what is to be sent. The caller holds the lock.
import { rmSync, statSync } from "node:fs"
import { parseRecord } from "../../../core/history/record.ts"
import type { RemovalCounts } from "../../../core/history/share/removals.ts"
import { type Item, isUse } from "../../../core/history/share/segment.ts"
import { readRecords } from "../../../core/history/state.ts"
import { mergeUses } from "../../../core/history/use.ts"
import { fileLines } from "../files.ts"
import type { Store } from "../layout.ts"
import { admitsOf } from "../read.ts"
import { readRemovalCounts } from "../snapshot.ts"
import { listSpools, spoolLines } from "../spool.ts"
import type { Sharing } from "./sharing.ts"

export interface Outgoing {
  /** They may be millions, so they are read as they are taken, from the file as it was under the lock. */
  readonly items: Iterable<Item>
  readonly counts: RemovalCounts
  /** What `sent` is to be once they are in the place. */
  readonly sent: ReadonlyArray<string>
  /** Empties the outbox, unless it has gained something since. It needs the lock too. */
  readonly clear: () => void
}

/** A use is sent again once it has ended. */
const markOf = ({ id, status }: Item): string => `${id} ${status ?? ""}`

const stampOf = (path: string): string => {
  const stats = statSync(path, { throwIfNoEntry: false })
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`
}

export const gatherOutgoing = (store: Store, { sent, owes, retired }: Sharing, name: string): Outgoing => {
  const [admits, isAll] = [admitsOf(store), owes === "everything"]
  const { state, looseEndings } = readRecords([], spoolLines(listSpools(store)), admits)
  const isOurs = (item: Item): boolean =>
    !isUse(item) || item.host === undefined || (isAll && retired.includes(item.host))
  const recent = [...state.uses, ...looseEndings].filter(isOurs)
  const spooled = new Map(recent.filter(isUse).map((use) => [use.id, use]))
  const wasSent = new Set(isAll ? [] : sent)
  const lines = fileLines(isAll ? store.snapshot : store.outbox)[Symbol.iterator]()
  // This opens the file.
  const first = lines.next()
  function* candidates(): Generator<Item> {
    for (let line = first; !line.done; line = lines.next()) {
      const record = parseRecord(line.value)
      if (record?.type !== "use" || !isOurs(record.use)) continue
      const again = spooled.get(record.use.id)
      yield again && spooled.delete(again.id) ? mergeUses(record.use, again) : record.use
    }
    yield* recent.filter((item) => !isUse(item) || spooled.has(item.id))
  }
  function* items(): Generator<Item> {
    for (const item of candidates()) {
      if (wasSent.has(markOf(item))) continue
      if (!isUse(item)) yield item
      else if (admits(item.text)) yield { ...item, host: item.host ?? name }
    }
  }
  const stamp = stampOf(store.outbox)
  return {
    items: items(),
    counts: readRemovalCounts(store) ?? new Map(),
    sent: recent.map(markOf),
    clear: () => (stampOf(store.outbox) === stamp ? rmSync(store.outbox, { force: true }) : undefined),
  }
}
