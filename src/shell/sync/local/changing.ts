// The calls that change a destination, and the state that they share: one run, from `begin` to `finish`.
import { randomBytes } from "node:crypto"
import * as Effect from "effect/Effect"
import { inBatches } from "../../../core/sync/batches.ts"
import { parentOf } from "../../../core/sync/path.ts"
import { bytesOf, isPlacement, type Placement, type Problem, type Step } from "../../../core/sync/step.ts"
import type { Run } from "../../../core/sync/undo/runs.ts"
import { unless } from "../../disk/errors.ts"
import type { Supply } from "../jobs/execute.ts"
import type { Work } from "../jobs/workspace.ts"
import type { Beginning, JournalChunk, Messages } from "../messages.ts"
import { type Location, makeFolders } from "./locate.ts"
import type { Lock } from "./lock.ts"
import { type Pool, weigh } from "./pool.ts"
import type { UndoStore } from "./undo-store.ts"

type Attempt<A> = Effect.Effect<A, unknown>

export const attempt = <A>(call: () => A): Attempt<A> => Effect.try({ try: call, catch: (error) => error })

export interface Surroundings {
  readonly pool: Pool
  readonly location: Location
  readonly lock: Lock
  readonly store: UndoStore
  /** The folders that scans have found on other file systems. */
  readonly mounts: ReadonlyArray<string>
}

export class Changing {
  readonly #around: Surroundings
  readonly #token = randomBytes(4).toString("hex")
  /** The steps that may have a temporary file. */
  readonly #prepared = new Map<number, Placement>()
  /** What the last flush must cover, if it goes entry by entry. */
  readonly #touched = new Set<string>()
  #run: { readonly beginning: Beginning; readonly id: number | undefined } | undefined
  #stepsDone = 0

  constructor(around: Surroundings) {
    this.#around = around
  }

  /** Fails unless a run has begun. */
  work(): Work {
    if (!this.#run) throw new Error("no run has begun")
    const { store, location } = this.#around
    const { id, beginning } = this.#run
    return {
      base: location.base,
      token: this.#token,
      flush: beginning.flush,
      keep: id === undefined || beginning.kind === "unkept" ? undefined : store.placeOf(id),
      restore: beginning.undoes === undefined ? undefined : store.placeOf(beginning.undoes),
    }
  }

  begin(beginning: Beginning): Attempt<null> {
    const { pool, location, lock, store } = this.#around
    const { kind, undoes, rootMode } = beginning
    const flush = beginning.flush !== "none"
    return Effect.zipRight(
      this.retire({ drop: beginning.drop, undone: [] }),
      attempt(() => {
        if (location.kind === "missing") makeFolders(pool.disk, location.path, rootMode, 0o777, flush)
        if (!lock.take(location.path, location.path)) throw new Error("another apply or undo is at work on it")
        const needsRun = kind !== "unkept" || store.runs().length > 0
        this.#run = { beginning, id: needsRun ? store.create(kind, flush) : undefined }
        this.extendJournal(beginning.journal)
        if (undoes !== undefined) store.mark(undoes, "partial", { counted: false, flush })
        return null
      }),
    )
  }

  extendJournal({ bytes, more }: JournalChunk): null {
    const { store } = this.#around
    if (this.#run?.id === undefined) return null
    const { id, beginning } = this.#run
    const flush = beginning.flush !== "none" && !more
    // An undo's journal only tells people what it set aside, and a full disk is when undo is needed most.
    const tolerated = beginning.kind === "undo" ? ["ENOSPC", "EDQUOT"] : []
    if (bytes.length > 0) unless(tolerated, () => store.appendToJournal(id, bytes, flush))
    if (!more) store.mark(id, "partial", { counted: false, flush })
    return null
  }

  execute(steps: ReadonlyArray<Step>, supply: Supply): Attempt<ReadonlyArray<Problem>> {
    return Effect.suspend(() => {
      const work = this.work()
      const placements = steps.filter(isPlacement)
      for (const step of placements) this.#prepared.set(step.id, step)
      if (work.flush === "each") for (const step of steps) this.#noteTouched(step)
      this.#stepsDone += steps.length
      const weight = weigh(
        this.#stepsDone,
        steps.reduce((sum, step) => sum + bytesOf(step), 0),
      )
      return Effect.tap(this.#around.pool.run("execute", { work, steps, supply }, weight), (problems) => {
        const ended = work.flush === "batch" ? problems.filter(({ kind }) => kind !== "notice") : placements
        for (const { id } of ended) this.#prepared.delete(id)
      })
    })
  }

  commit(ids: ReadonlyArray<number>): Attempt<ReadonlyArray<Problem>> {
    return Effect.gen(this, function* () {
      const { pool } = this.#around
      const work = this.work()
      const held = ids.flatMap((id) => this.#prepared.get(id) ?? [])
      if (held.length === 0) return []
      yield* this.#flush(work)
      const problems = yield* Effect.forEach(
        inBatches(held, { items: 2000, bytes: Infinity }),
        (steps) => pool.run("completeAll", { work, steps }, weigh(held.length, 0)),
        { concurrency: pool.size },
      )
      for (const { id } of held) this.#prepared.delete(id)
      return problems.flat()
    })
  }

  finish(complete: boolean): Attempt<ReadonlyArray<Run>> {
    return Effect.gen(this, function* () {
      const { store } = this.#around
      const work = this.work()
      const flush = work.flush !== "none"
      if (flush) yield* this.#flush(work)
      const { id, beginning } = this.#run!
      this.#run = undefined
      if (id !== undefined) store.mark(id, complete ? "finished" : "partial", { counted: true, flush })
      if (complete && beginning.undoes !== undefined) store.mark(beginning.undoes, "undone", { counted: true, flush })
      return store.runs()
    })
  }

  retire({ undone, drop }: Messages["retire"]["request"]): Attempt<ReadonlyArray<Run>> {
    return Effect.gen(this, function* () {
      const { pool, store } = this.#around
      for (const id of undone) store.mark(id, "undone", { counted: true, flush: true })
      for (const { id, bytes } of drop.length === 0 ? [] : store.runs().filter((run) => drop.includes(run.id))) {
        // First the name changes, so that no undo ever starts from half a run.
        store.mark(id, "unstarted", { counted: false, flush: false })
        yield* pool.run("dropRun", store.placeOf(id), weigh(0, bytes))
        store.dropped(id)
      }
      return store.runs()
    })
  }

  /** After a run that was cut short: removes its temporary files, and shuts the folders that it opened. */
  tidy(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      if (!this.#run) return
      const { pool } = this.#around
      const work = this.work()
      const supply = { contents: [], bytes: new Uint8Array() }
      yield* pool.run("abandonAll", { work, steps: [...this.#prepared.values()] }, "light")
      yield* pool.run("execute", { work, steps: this.#run.beginning.ifStopped, supply }, "light")
    }).pipe(Effect.catchAllCause(() => Effect.void))
  }

  #noteTouched(step: Step): void {
    if (step.kind !== "adjust") this.#touched.add(parentOf(step.path))
    if (step.kind === "adjust" || step.kind === "move") this.#touched.add(step.path)
    if (step.kind === "move") this.#touched.add(parentOf(step.from))
  }

  #flush(work: Work): Attempt<void> {
    const { pool, mounts } = this.#around
    const weight = work.flush === "batch" && pool.hasWorkers() ? "waiting" : weigh(this.#touched.size, 0)
    return pool.run("flush", { work, paths: [...this.#touched], mounts }, weight)
  }
}
