// The calls that change a destination, and the state that they share: one run, from `begin` to `finish`.
import { randomBytes } from "node:crypto"
import { basename, dirname } from "node:path"
import * as Effect from "effect/Effect"
import { inBatches } from "../../../core/sync/schedule/batches.ts"
import { parentOf } from "../../../core/sync/model/path.ts"
import {
  bytesOf,
  isPlacement,
  linksDirectly,
  type Placement,
  type Problem,
  type Step,
} from "../../../core/sync/schedule/step.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import type { Base } from "../../disk/cursor.ts"
import { closing } from "../../disk/disk.ts"
import { unless, worked } from "../../disk/errors.ts"
import { errorCode } from "../../process/system-error.ts"
import type { Supply } from "../operations/execute.ts"
import { mountOf, type RunSettings } from "../operations/workspace.ts"
import type { Beginning, JournalChunk, Messages } from "../interface/messages.ts"
import { type Location, makeFolders } from "../root/locate.ts"
import type { Lock } from "../root/lock.ts"
import { type Pool, weigh } from "../workers/pool.ts"
import type { RootDisk } from "../root/root-disk.ts"
import { RunRecord } from "../undo-store/run-record.ts"
import type { UndoStore } from "../undo-store/undo-store.ts"

type Attempt<A> = Effect.Effect<A, unknown>

export const attempt = <A>(call: () => A): Attempt<A> => Effect.try({ try: call, catch: (error) => error })

const FULL = ["ENOSPC", "EDQUOT"]

export interface Surroundings {
  readonly pool: Pool
  readonly location: Location
  readonly rootDisk: RootDisk
  /** Missing where nothing is ever replaced. */
  readonly lock: Lock | undefined
  readonly store: UndoStore
  /** The folders that scans have found on other file systems. */
  readonly mounts: ReadonlySet<string>
  /** Makes the staging folder, the first time that it is run. */
  readonly staging: Attempt<Base>
}

interface CurrentRun {
  readonly beginning: Beginning
  readonly disks: RunSettings["disks"]
  /** Missing under `--no-undo`, unless there are earlier runs to be marked as out of reach. */
  record?: RunRecord | undefined
  madeRoot?: boolean
  hasStarted?: boolean
  staging?: Base
}

export const newToken = (): string => randomBytes(4).toString("hex")

export class LocalRun {
  /** Earlier runs were dropped to make room, so a failure to begin has not left everything as it was. */
  hasDropped = false
  readonly #around: Surroundings
  #token = ""
  /** An earlier run on this endpoint may have made it. */
  #hasRoot: boolean
  /** The steps that may have a temporary file. */
  readonly #prepared = new Map<number, Placement>()
  /** What the last flush must cover, if it goes entry by entry. */
  readonly #touched = new Set<string>()
  #run: CurrentRun | undefined
  #stepsDone = 0

  constructor(around: Surroundings) {
    this.#around = around
    this.#hasRoot = around.location.kind !== "missing"
  }

  get isApply(): boolean {
    return this.#run?.beginning.kind === "apply"
  }

  /** Fails unless a run has begun, and its journal is whole. */
  work(): RunSettings {
    if (!this.#run?.hasStarted) throw new Error("no run has begun")
    const { location, rootDisk } = this.#around
    const { beginning, disks, record, staging } = this.#run
    const { resolution } = rootDisk.traits
    const { keep = [], restore = [] } = record ?? {}
    return {
      base: location.base,
      token: this.#token,
      flush: beginning.flush,
      resolution,
      disks,
      keep,
      restore,
      staging,
    }
  }

  /** The same, with a place for the part of that file. */
  workForPart(path: string): Attempt<RunSettings> {
    return Effect.gen(this, function* () {
      if (this.#run && !mountOf(this.#run.disks, path)?.[1].seeks) this.#run.staging = yield* this.#around.staging
      return this.work()
    })
  }

  begin(beginning: Beginning): Attempt<null> {
    const { pool, location, rootDisk, lock, store } = this.#around
    const run: CurrentRun = (this.#run = { beginning, disks: rootDisk.disks() })
    this.#token = newToken()
    this.#stepsDone = 0
    this.hasDropped = false
    return this.#withRoom(run, () => {
      if (!this.#hasRoot) {
        makeFolders(pool.disk, location.path, beginning.rootMode, 0o777, beginning.flush !== "none")
        this.#hasRoot = run.madeRoot = true
      }
      if (lock?.take(location.path, location.path) === "busy") {
        run.madeRoot = false
        throw new Error("another apply or undo is at work on it")
      }
      const mounts = run.disks.map(([mount]) => mount)
      if (beginning.kind !== "unkept" || store.runs().length > 0) run.record = new RunRecord(store, beginning, mounts)
    }).pipe(Effect.zipRight(this.extendJournal(beginning.journal)))
  }

  extendJournal({ bytes, more }: JournalChunk): Attempt<null> {
    return Effect.gen(this, function* () {
      const run = this.#run
      if (!run || run.hasStarted) throw new Error("no journal is being written")
      // An undo's journal only tells people what it set aside, and a full disk is when undo is needed most.
      const tolerated = run.beginning.kind === "undo" ? FULL : []
      yield* this.#withRoom(run, () => unless(tolerated, () => run.record?.appendToJournal(bytes, !more)))
      if (more) return null
      unless(tolerated, () => run.record?.closeJournal())
      yield* this.#makeRoom(run)
      run.record?.start()
      run.hasStarted = true
      return null
    })
  }

  amend(bytes: Uint8Array): null {
    this.#run?.record?.amend(bytes)
    return null
  }

  execute(steps: ReadonlyArray<Step>, supply: Supply): Attempt<ReadonlyArray<Problem>> {
    return Effect.suspend(() => {
      if (this.#run?.hasStarted) this.#run.record?.prepareFor(steps)
      const work = this.work()
      const placements = steps.filter(isPlacement).filter((step) => !linksDirectly(step))
      for (const step of placements) this.#prepared.set(step.id, step)
      if (work.flush === "each") for (const step of steps) this.#noteTouched(step)
      this.#stepsDone += steps.length
      const weight = weigh(
        this.#stepsDone,
        steps.reduce((sum, step) => sum + bytesOf(step), 0),
      )
      return Effect.tap(this.#around.pool.run("execute", { work, steps, supply }, weight), (problems) => {
        const endsStep = ({ kind, refused }: Problem): boolean => kind !== "notice" || refused === "link"
        for (const { id } of work.flush === "batch" ? problems.filter(endsStep) : placements) this.#prepared.delete(id)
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

  finish(ending: Messages["finish"]["request"]): Attempt<ReadonlyArray<Run>> {
    return Effect.gen(this, function* () {
      const work = this.work()
      if (work.flush !== "none") yield* this.#flush(work)
      const { record } = this.#run!
      this.#run = undefined
      this.#touched.clear()
      if (record) yield* record.end(ending, this.#around.pool.hasWorkers() ? weigh(this.#stepsDone, 0) : "light")
      const { store } = this.#around
      return ending.isBrief ? store.runs(record ? [record.id] : []) : store.runs()
    })
  }

  retire({ undone, drop }: Messages["retire"]["request"]): Attempt<ReadonlyArray<Run>> {
    return Effect.gen(this, function* () {
      const { store } = this.#around
      for (const id of undone) yield* store.markEnded(id, "undone", true, "light")
      yield* store.expire(drop)
      store.updateNote()
      return store.runs()
    })
  }

  /** After a run that was cut short: removes its temporary files, and makes read-only folders read-only again. */
  tidy(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      if (!this.#run) return
      if (!this.#run.hasStarted) return yield* this.#withdraw(this.#run)
      const { pool } = this.#around
      const work = this.work()
      const supply = { contents: [], bytes: new Uint8Array() }
      yield* pool.run("abandonAll", { work, steps: [...this.#prepared.values()] }, "light")
      yield* pool.run("execute", { work, steps: this.#run.beginning.ifStopped, supply }, "light")
    }).pipe(Effect.catchAllCause(() => Effect.void))
  }

  /** Removes what a run has made that never got to its first change. */
  #withdraw({ record, madeRoot }: CurrentRun): Attempt<void> {
    const { pool, location, store } = this.#around
    return Effect.gen(function* () {
      worked(() => record?.closeJournal())
      if (record) yield* store.drop(record.id)
      if (madeRoot) closing(pool.disk.open(dirname(location.path)), (above) => above.rmdir(basename(location.path)))
    })
  }

  #makeRoom({ beginning: { drop } }: CurrentRun): Attempt<unknown> {
    if (drop.length === 0 || this.hasDropped) return Effect.void
    this.hasDropped = true
    return this.retire({ drop, undone: [] })
  }

  /** Earlier runs are dropped as late as can be, so that a run which cannot begin has cost nothing. */
  #withRoom(run: CurrentRun, write: () => void): Attempt<void> {
    return Effect.catchIf(
      attempt(write),
      (error) => FULL.includes(errorCode(error) ?? "") && run.beginning.drop.length > 0 && !this.hasDropped,
      () => Effect.zipRight(this.#makeRoom(run), attempt(write)),
    )
  }

  #noteTouched(step: Step): void {
    if (step.kind !== "adjust") this.#touched.add(parentOf(step.path))
    if (step.kind === "adjust" || step.kind === "move") this.#touched.add(step.path)
    if (step.kind === "move") this.#touched.add(parentOf(step.from))
  }

  #flush(work: RunSettings): Attempt<void> {
    const { pool, mounts } = this.#around
    const weight = work.flush === "batch" && pool.hasWorkers() ? "waiting" : weigh(this.#touched.size, 0)
    return pool.run("flush", { work, paths: [...this.#touched], mounts: [...mounts] }, weight)
  }
}
