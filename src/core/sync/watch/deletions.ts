// `rm -r` reaches a watch in many small pieces, none of which would trip the guard against mass deletion. So deletions
// wait for each other, and are counted over time. Times are in milliseconds.
import { isMassDeletion } from "../guards/deletion.ts"
import type { SyncOptions } from "../model/options.ts"
import { parentOf } from "../model/path.ts"
import { type Action } from "../plan/action.ts"
import { type ActionList, countChanges } from "../plan/action-list.ts"

const WAIT = { pause: 2000, most: 10_000 }
const WINDOW = 600_000

/** `holding` counts the files that are held back by now. */
export type HoldNews = { readonly holding: number; readonly cause: "limit" | "detached" } | "released"

export interface Verdict {
  /** The deletions that the round must leave out. */
  readonly withheld: ReadonlySet<string>
  readonly news?: HoldNews | undefined
}

const deletesFile = ({ action, reason, expect }: Action): boolean =>
  action === "delete" && reason !== "leftover" && expect.destination?.kind !== "folder"

const addsFile = ({ action, expect }: Action): boolean =>
  (action === "copy" || action === "symlink" || action === "link") && expect.destination?.kind !== expect.source?.kind

/** The paths that a plan deletes, each with whether it is a file. */
const deletionsIn = (actions: ActionList): ReadonlyMap<string, boolean> =>
  new Map(
    [...actions.ofKind("delete")].flatMap((each) =>
      each.reason === "leftover" ? [] : [[each.path, deletesFile(each)]],
    ),
  )

export class Deletions {
  readonly #maxDelete: SyncOptions["maxDelete"]
  /** How many the destination holds. */
  #files = 0
  /** The files that it has gained within the window, the oldest first. Deleting those is not counted. */
  readonly #young = new Map<string, number>()
  #done: ReadonlyArray<readonly [at: number, files: number]> = []
  #waiting = new Set<string>()
  #held = new Set<string>()
  readonly #postponed = new Set<string>()
  #arrivals: { readonly first: number; readonly last: number } | undefined

  constructor(maxDelete: SyncOptions["maxDelete"]) {
    this.#maxDelete = maxDelete
  }

  dueAt(): number {
    const { first = Infinity, last = Infinity } = this.#arrivals ?? {}
    return Math.min(first + WAIT.most, last + WAIT.pause)
  }

  /** Those that a round must list to see all that waits or is held. */
  folders(): ReadonlyArray<string> {
    return [...new Set([...this.#waiting, ...this.#held, ...this.#postponed].map(parentOf))]
  }

  /** While a tree is being removed, the times of its folders change again and again. Those alone can wait with it. */
  postpones(actions: ActionList): boolean {
    const touches = [...actions.ofKind("touch")].filter(({ expect }) => expect.source?.kind === "folder")
    if (!this.#arrivals || touches.length < countChanges(actions)) return false
    for (const { path } of touches) this.#postponed.add(path)
    return true
  }

  /** After a scan of everything. */
  recount(files: number): void {
    this.#files = files
  }

  /** For a plan of any round but the first. With `isReview`, it has all that `folders` asked for. */
  judge(actions: ActionList, isReview: boolean, now: number, sourceHasFiles: boolean = false): Verdict {
    const planned = deletionsIn(actions)
    const fresh = [...planned.keys()].filter((path) => !this.#waiting.has(path) && !this.#held.has(path))
    const isOverdue = now >= (this.#arrivals?.first ?? now) + WAIT.most
    if (isReview && (fresh.length === 0 || isOverdue)) return this.#review(actions, planned, now, sourceHasFiles)
    for (const path of fresh) this.#waiting.add(path)
    if (fresh.length > 0) this.#arrivals = { first: this.#arrivals?.first ?? now, last: now }
    // Any round may be the one in which the files return.
    if (this.#held.size > 0) this.#arrivals ??= { first: now, last: now }
    return { withheld: new Set(planned.keys()) }
  }

  /** For a plan of everything, made after the source was found detached. However few they are, its deletions are held. */
  holdAll(actions: ActionList): Verdict {
    const planned = deletionsIn(actions)
    const wasHolding = this.#held.size > 0
    const isMore = [...planned.keys()].some((path) => !this.#held.has(path))
    this.#held = new Set(planned.keys())
    this.#waiting = new Set()
    this.#postponed.clear()
    this.#arrivals = undefined
    const holding = [...planned.values()].filter(Boolean).length
    const news = isMore ? ({ holding, cause: "detached" } as const) : undefined
    return { withheld: this.#held, news: wasHolding && planned.size === 0 ? "released" : news }
  }

  /** Takes what a round has done. What the first one copies counts as old: it is the very thing to protect. */
  record(done: Iterable<Action>, isFirst: boolean, now: number): void {
    this.#forget(now)
    let old = 0
    for (const action of done) {
      if (deletesFile(action)) {
        this.#files--
        if (!this.#young.delete(action.path)) old++
      }
      if (addsFile(action)) this.#files++
      const isYoung = action.action === "move" ? this.#young.delete(action.from) : addsFile(action) && !isFirst
      if (isYoung) this.#young.set(action.path, now)
    }
    if (old > 0 && !isFirst) this.#done = [...this.#done, [now, old]]
  }

  #review(actions: ActionList, planned: ReadonlyMap<string, boolean>, now: number, sourceHasFiles: boolean): Verdict {
    this.#forget(now)
    const wasHolding = this.#held.size > 0
    const held = [...this.#held].filter((path) => planned.has(path))
    this.#held = new Set(held.some((path) => planned.get(path)) ? held : [])
    this.#waiting = new Set()
    this.#postponed.clear()
    this.#arrivals = undefined
    const files = [...planned].flatMap(([path, isFile]) => (isFile ? path : []))
    const old = files.filter((path) => !this.#young.has(path))
    const done = this.#done.reduce((sum, [, count]) => sum + count, 0)
    const deletion = {
      count: old.length + done,
      total: this.#files - this.#young.size + done,
      leavesNothing: files.length >= this.#files && !sourceHasFiles,
    }
    if (old.every((path) => this.#held.has(path)) || !isMassDeletion(deletion, this.#maxDelete)) {
      return { withheld: this.#held, news: wasHolding && this.#held.size === 0 ? "released" : undefined }
    }
    const isNews = this.#held.size === 0
    // Work goes on during a hold. A lock file must not stay in the copy, nor a file in the way of a new folder.
    const inTheWay = [...actions.ofKind("delete")].filter((each) => deletesFile(each) && each.expect.source)
    const passing = new Set(isNews ? [] : inTheWay.map(({ path }) => path))
    for (const path of planned.keys()) if (isNews || !(this.#young.has(path) || passing.has(path))) this.#held.add(path)
    return { withheld: this.#held, news: isNews ? { holding: files.length, cause: "limit" } : undefined }
  }

  #forget(now: number): void {
    for (const [path, at] of this.#young) {
      if (now - at <= WINDOW) break
      this.#young.delete(path)
    }
    this.#done = this.#done.filter(([at]) => now - at <= WINDOW)
  }
}
