// Puts into the store what has come from other machines.
import { formatEnding, formatUse } from "../../../core/history/record.ts"
import { PackedUses } from "../../../core/history/share/packed-uses.ts"
import { beyond, type RemovalCounts } from "../../../core/history/share/removals.ts"
import { mayHaveMoved, type Moved, timeHere, withMoved } from "../../../core/history/share/clocks.ts"
import { type Item, isUse } from "../../../core/history/share/segment.ts"
import { writerOf } from "../../../core/history/use.ts"
import { collectGarbage, keepHeapSmall } from "../../process/heap.ts"
import type { Store } from "../layout.ts"
import { admitsOf } from "../read.ts"
import { rewriteWith } from "../rewrite.ts"
import { readRemovalCounts } from "../snapshot.ts"
import { appendRecords } from "../spool.ts"

/** More uses than this go straight into the snapshot. */
const MOST_SPOOLED = 1000
const HUGE = 20_000

export class Intake {
  readonly #store: Store
  readonly #name: string
  readonly #admits: (text: string) => boolean
  readonly #uses = new PackedUses()
  readonly #endings: string[] = []
  /** The index knows a use in a spool for one of its own only by its time, which these may not share. */
  #hasUnsureTimes = false
  #moved: Moved
  #received = 0

  /** `name` is this machine's, whose own uses come back to one that was restored from a backup. */
  constructor(store: Store, name: string, moved: Moved) {
    this.#moved = moved
    this.#store = store
    this.#name = name
    this.#admits = admitsOf(store)
  }

  /** How many uses are of other machines. */
  get received(): number {
    return this.#received
  }

  get moved(): Moved {
    return this.#moved
  }

  /** The times are those of `timeHere`. */
  add(items: ReadonlyArray<Item>, writtenAt: number, now: number): void {
    for (const item of items) {
      if (!isUse(item)) this.#endings.push(formatEnding(item))
      else if (this.#admits(item.text)) {
        const time = timeHere(item.time, writtenAt, now)
        if (time !== item.time) this.#moved = withMoved(this.#moved, item)
        this.#hasUnsureTimes ||= mayHaveMoved(this.#moved, item) || writerOf(item.id) === ""
        const [isOwn, before] = [item.host === this.#name, this.#uses.size]
        this.#uses.add({ ...item, time, host: isOwn ? undefined : item.host })
        if (!isOwn) this.#received += this.#uses.size - before
        if (this.#uses.size === HUGE) keepHeapSmall()
      }
    }
  }

  /** The caller holds the lock. False, with nothing done, if something has been removed here since the uses were sifted by `counts`. */
  commit(counts: RemovalCounts): boolean {
    const store = this.#store
    if (beyond(readRemovalCounts(store) ?? [], counts).size > 0) return false
    const isSpooled = this.#uses.size <= MOST_SPOOLED && !this.#hasUnsureTimes
    const records = [...(isSpooled ? Array.from(this.#uses.sorted(), formatUse) : []), ...this.#endings]
    if (records.length > 0) appendRecords(store, records, true)
    if (isSpooled) return true
    rewriteWith(store, this.#uses, (state) => {
      // The index is made next, and needs the room.
      if (state.uses.length >= HUGE) collectGarbage()
      return { state: { ...state } }
    })
    return true
  }
}
