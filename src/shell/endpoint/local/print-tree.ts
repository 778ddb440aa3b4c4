// The fingerprints of one side's folders, kept for the other side to ask about.
import { joinPrints, type Print } from "../../../core/sync/model/fingerprint.ts"
import { nameOf, parentOf } from "../../../core/sync/model/path.ts"
import type { Branches } from "../interface/messages.ts"

/** An answer goes on below the folders that were asked for, up to so many in all: a round trip costs more than they do. */
const MOST_AT_ONCE = 400

export class PrintTree {
  readonly #prints: Map<string, Print>
  readonly #below = new Map<string, string[]>()

  /** `own` has each folder's own entries, and a folder after the one above it. */
  constructor(own: ReadonlyArray<readonly [folder: string, Print]>, tops: ReadonlyArray<string>) {
    const isTop = new Set(tops)
    this.#prints = new Map(own)
    for (const [path] of own.toReversed()) {
      if (isTop.has(path)) continue
      const above = parentOf(path)
      this.#prints.set(above, joinPrints(this.#prints.get(above)!, this.#prints.get(path)!))
      if (!this.#below.get(above)?.push(path)) this.#below.set(above, [path])
    }
  }

  of(folder: string): Print {
    return this.#prints.get(folder)!
  }

  open(folders: ReadonlyArray<string>): Branches {
    const [opened, queue] = [new Array<Branches[number]>(), [...folders]]
    let count = 0
    for (const [index, folder] of queue.entries()) {
      const below = this.#below.get(folder) ?? []
      if (index >= folders.length && count + below.length > MOST_AT_ONCE) continue
      count += below.length
      opened.push([folder, below.map((path) => [nameOf(path), this.of(path)])])
      for (const path of below) if (this.#below.has(path)) queue.push(path)
    }
    return opened
  }
}
