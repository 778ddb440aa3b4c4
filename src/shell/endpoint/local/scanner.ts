// Turns an endpoint's scans into jobs, and chooses the threads that they run on.
import { basename } from "node:path"
import * as Effect from "effect/Effect"
import { ROW_WIDTH } from "../../../core/sync/model/shard.ts"
import { type Base, earlierBase } from "../../disk/cursor.ts"
import type { Disk } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import type { Purpose } from "../interface/endpoint.ts"
import type { InStepRequest, ScannedInStep, ScanRoot } from "../interface/shortcuts.ts"
import type { ScanLimits } from "../operations/scan.ts"
import type { Printed } from "../operations/fingerprint.ts"
import { FolderQueue } from "../workers/folder-queue.ts"
import { PrintTree } from "./print-tree.ts"
import type { Messages, Branches, PrintRequest, Scanned, ScanRequest } from "../interface/messages.ts"
import { inodeOf, type Location } from "../root/locate.ts"
import type { Machine } from "../workers/machine.ts"
import type { Weight } from "../workers/pool.ts"

type Attempt<A> = Effect.Effect<A, unknown>

/** A tree of this many entries is scanned before a worker could have started. */
const SMALL_TREE = 5000
/** A job takes this share of what has been seen so far, within bounds: from about 20 to 100 ms of work. */
const ENTRIES_A_JOB = { share: 0.1, least: 10_000, most: 50_000 }
const LISTED_A_JOB = 3000
/** The first job is a short one, so that a worker starts early. Each folder that it leaves is taken to hold so many. */
const FIRST_JOB = { entries: 300, guessAFolder: 100 }
/** A folder of more names than this is no job for the main thread. */
const HUGE_FOLDER = 20_000
/** A disk that is over twenty times as slow as a warm local one keeps a thread waiting, and not working. */
const SLOW = { millisecondsAnEntry: 0.15, afterMilliseconds: 40 }

const nameAndInode = (disk: Disk, folder: string | undefined): ScanRoot["reserved"] => {
  const real = folder && attempted(() => disk.realPath(folder))
  const inode = real && attempted(() => inodeOf(disk, real))
  return real && inode ? [[basename(real), inode]] : []
}

export class Scanner {
  /** The folders that it has found on other file systems. */
  readonly mounts: Set<string> = new Set()
  readonly #machine: Machine
  readonly #location: Location
  readonly #purpose: Purpose
  #root: ScanRoot | undefined
  #prints: PrintTree | undefined
  #composed: Pick<ScanRoot, "base" | "device"> | undefined
  #expectedEntries = 0
  readonly #spent = { work: 0, milliseconds: 0 }

  constructor(machine: Machine, location: Location, purpose: Purpose) {
    this.#machine = machine
    this.#location = location
    this.#purpose = purpose
  }

  /** Not to be asked for before both sides are open, since opening the other may make the state folder. */
  root(): ScanRoot {
    const { pool, stateFolder, cacheFolder, runtimeFolder } = this.#machine
    return (this.#root ??= {
      base: this.#location.base,
      reserved: [stateFolder, cacheFolder, runtimeFolder].flatMap((folder) => nameAndInode(pool.disk, folder)),
      reader: this.#purpose === "source" ? pool.disk.account() : undefined,
      ...this.#composed,
    })
  }

  /** For a source that has been put together from parts. */
  rebase(base: Base, device: number): void {
    this.#composed = { base, device }
    this.#root = undefined
  }

  /** Before each round of a watch, which is mostly small however large the last one was. */
  startAfresh(): void {
    this.#expectedEntries = 0
  }

  /** How many scans in step to run at once. */
  lanes(): number {
    const { size, mostWaiting } = this.#machine.pool
    return this.#isSlow() ? mostWaiting : size * 3
  }

  scan(request: ScanRequest): Attempt<Scanned> {
    // It lists every entry, which takes longer, and its answer may have to cross to another machine.
    const run = ({ budget, mostNames }: ScanLimits, weight: Weight) =>
      this.#machine.pool.run(
        "scan",
        {
          ...request,
          ...this.root(),
          base: earlierBase(this.root().base, request.earlier),
          budget: Math.min(budget, LISTED_A_JOB),
          mostNames,
        },
        weight,
      )
    const job = this.#job(run, ({ shard }) => shard.listings.length > 0)
    return Effect.tap(job, ({ shard, pending }) =>
      this.#note(request.earlier === undefined ? shard.foreign : [], shard.rows.length / ROW_WIDTH, pending),
    )
  }

  /** Sums up the folders and all below them. */
  fingerprint(request: PrintRequest): Attempt<Messages["fingerprint"]["response"]> {
    return Effect.gen(this, function* () {
      const own: Array<Printed["prints"][number]> = []
      let root: Printed["root"]
      const visit = (folders: ReadonlyArray<string>): Attempt<Printed> => {
        const run = (limits: ScanLimits, weight: Weight) =>
          this.#machine.pool.run("fingerprint", { ...request, folders, ...this.root(), ...limits }, weight)
        return Effect.tap(
          this.#job(run, ({ prints }) => prints.length > 0),
          (printed) => {
            for (const each of printed.prints) own.push(each)
            root ??= printed.root
            this.#note([], printed.entries, printed.pending)
          },
        )
      }
      yield* new FolderQueue(() => this.lanes()).add(request.folders, visit, true)
      const tree = (this.#prints = new PrintTree(own, request.folders))
      return { root, prints: request.folders.map((folder) => tree.of(folder)) }
    })
  }

  openPrints(folders: ReadonlyArray<string>): Branches {
    if (!this.#prints) throw new Error("nothing has been summed up")
    return this.#prints.open(folders)
  }

  /** This side is the destination. */
  scanInStep(source: ScanRoot, request: InStepRequest): Attempt<ScannedInStep> {
    const run = (limits: ScanLimits, weight: Weight) =>
      this.#machine.pool.run("scanInStep", { ...request, source, destination: this.root(), ...limits }, weight)
    const job = this.#job(run, ({ source, apart }) => source.shard.listings.length + apart.length > 0)
    return Effect.tap(job, ({ destination, pending, work, milliseconds }) => {
      this.#spent.work += work
      this.#spent.milliseconds += milliseconds
      this.#note(destination.shard.foreign, work, pending)
    })
  }

  #isSlow(): boolean {
    const { work, milliseconds } = this.#spent
    return milliseconds > SLOW.afterMilliseconds && milliseconds > work * SLOW.millisecondsAnEntry
  }

  /** A job that got nowhere has met only huge folders, and is given to a worker. */
  #job<A>(run: (limits: ScanLimits, weight: Weight) => Attempt<A>, gotSomewhere: (result: A) => boolean): Attempt<A> {
    return Effect.suspend(() => {
      const { share, least, most } = ENTRIES_A_JOB
      const usual = Math.min(Math.max(this.#expectedEntries * share, least), most)
      const budget = this.#expectedEntries === 0 ? FIRST_JOB.entries : usual
      const weight = this.#isSlow() ? "waiting" : this.#expectedEntries > SMALL_TREE ? "shared" : "light"
      return Effect.filterOrElse(run({ budget, mostNames: HUGE_FOLDER }, weight), gotSomewhere, () =>
        run({ budget, mostNames: Infinity }, "heavy"),
      )
    })
  }

  #note(foreign: ReadonlyArray<string>, entries: number, pending: ReadonlyArray<string>): void {
    this.#expectedEntries += 1 + entries + (this.#expectedEntries === 0 ? pending.length * FIRST_JOB.guessAFolder : 0)
    for (const path of foreign) this.mounts.add(path)
  }
}
