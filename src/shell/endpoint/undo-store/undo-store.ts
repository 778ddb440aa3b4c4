// Each run is a folder with its journal and its kept entries. Its state is in the folder's name, so that changing
// it is one rename, which needs no space on a full disk.
import * as Effect from "effect/Effect"
import { JOURNAL_VERSION } from "../../../core/sync/format/write.ts"
import { keptPath, runOfKeptPath, UNDO_FOLDER } from "../../../core/sync/model/own-names.ts"
import { parentOf, ROOT } from "../../../core/sync/model/path.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import { undoOrder } from "../../../core/sync/undo/runs.ts"
import type { Base, Place } from "../../disk/cursor.ts"
import { closing, type Disk } from "../../disk/disk.ts"
import { ABSENT, attempted, unless } from "../../disk/errors.ts"
import { flushEntry } from "../operations/flush.ts"
import type { ByMount } from "../operations/workspace.ts"
import { DiskNotes } from "../root/disk-notes.ts"
import type { Location } from "../root/locate.ts"
import { type Pool, type Weight, weigh } from "../workers/pool.ts"
import type { RootDisk } from "../root/root-disk.ts"
import { RunFiles } from "./run-files.ts"
import {
  canRenameBetween,
  inPlace,
  isOurs,
  makeUndoFolder,
  namesInUndoFolder,
  removeUndoFolder,
} from "./undo-folder.ts"
import { isMark, StateUndoFolders } from "./state-undo-folders.ts"

const RUN_NAME = /^v1\.(\d+)\.(apply|undo|unkept)\.(unstarted|partial|finished|undone)\.(\d+)$/

const nameOf = ({ id, kind, state, bytes }: Run): string => `v${JOURNAL_VERSION}.${id}.${kind}.${state}.${bytes}`

const parseName = (name: string, inside: boolean): Run | undefined => {
  const [, id, kind, state, bytes] = RUN_NAME.exec(name) ?? []
  if (id)
    return { id: Number(id), kind: kind as Run["kind"], state: state as Run["state"], bytes: Number(bytes), inside }
  const [, version, newerId] = /^v(\d+)\.(\d+)\./.exec(name) ?? []
  return Number(version) > JOURNAL_VERSION
    ? { id: Number(newerId), kind: "apply", state: "newer", bytes: 0, inside }
    : undefined
}

interface Kept {
  /** As its folder is named. `bytes` is 0 for as long as the run may still change what it holds. */
  readonly run: Run
  readonly undoFolder: Place
  /** It belongs to an earlier folder of the destination's name, so it can expire or be forgotten, but not be undone. */
  readonly isOrphan: boolean
}

const isEncrypted = (disk: Disk, path: string): boolean =>
  closing(disk.open(path), (folder) => folder.facts().isEncrypted === true)

/** The runs that are kept for one destination. */
export class UndoStore {
  readonly #pool: Pool
  readonly #location: Location
  readonly #rootDisk: RootDisk
  readonly #notes: DiskNotes
  readonly #inside: Place
  /** Missing if there is no state folder. */
  readonly #outside: StateUndoFolders | undefined
  readonly #keepsInside: boolean
  readonly #kept = new Map<number, Kept>()
  /** Of the runs that were killed, and so never counted their bytes. */
  readonly #measured = new Map<number, number>()
  /** Where new runs go, once the first has been made. */
  #inUse: Place | undefined

  constructor(pool: Pool, location: Location, rootDisk: RootDisk, state: string | undefined) {
    const { disk } = pool
    const { path, nearest, base } = location
    this.#pool = pool
    this.#location = location
    this.#rootDisk = rootDisk
    this.#notes = new DiskNotes(disk, state)
    this.#inside = { base, path: UNDO_FOLDER }
    const isNear = state !== undefined && canRenameBetween(disk, state, nearest)
    const marksLast = rootDisk.traits.knownBy === "type" && rootDisk.volume.type !== "overlay"
    // The runs of another disk are kept apart from those of the folder that it is mounted over.
    const subject = isNear ? path : `${path}\0${rootDisk.volume.point}`
    this.#outside = state === undefined ? undefined : new StateUndoFolders(disk, state, path, subject, marksLast)
    // An encrypted folder takes only files that are encrypted already.
    const needsCopies = !isNear || (isEncrypted(disk, state) && !isEncrypted(disk, nearest))
    // Copying into the state folder is the last resort, as in a shared folder where another user was first.
    this.#keepsInside = state === undefined || (needsCopies && this.#obstacleInside() === undefined)
  }

  /** Whether the owner of an undo folder can be checked. */
  get hasOwners(): boolean {
    const { traits, volume } = this.#rootDisk
    return traits.owners && (traits.knownBy !== "guess" || volume.type.startsWith("nfs"))
  }

  /** Finds the runs, and counts what the killed ones hold. */
  load(): Effect.Effect<void, unknown> {
    return Effect.gen(this, function* () {
      this.#readUndoFolders()
      for (const { run } of this.#kept.values()) {
        if (run.state === "partial" && run.bytes === 0)
          this.#measured.set(run.id, yield* this.#measure(run.id, "heavy"))
      }
    })
  }

  /** Oldest first: all, or those that there are of these. */
  runs(ids: Iterable<number> = this.#kept.keys()): ReadonlyArray<Run> {
    const shown = ({ run, isOrphan }: Kept): Run => ({
      ...run,
      ...(run.state === "partial" && {
        hasEnded: run.bytes > 0,
        bytes: run.bytes || (this.#measured.get(run.id) ?? 0),
      }),
      ...(isOrphan && run.state !== "newer" && { state: "undone", isOrphan }),
    })
    return [...new Set(ids)]
      .flatMap((id) => this.#kept.get(id) ?? [])
      .map(shown)
      .sort((a, b) => a.id - b.id)
  }

  /** Why no run could be kept, if that is known beforehand. */
  obstacle(): string | undefined {
    return this.#keepsInside ? this.#obstacleInside() : undefined
  }

  #obstacleInside(): string | undefined {
    const { disk } = this.#pool
    if (this.#location.kind !== "folder") return undefined
    if (namesInUndoFolder(disk, this.#inside, this.hasOwners)) return undefined
    return closing(disk.open(this.#location.path), (root) => {
      if (root.examine(UNDO_FOLDER)) return `${UNDO_FOLDER} is not yours`
      return root.canWrite() || isOurs(disk, root) ? undefined : `you may not make ${UNDO_FOLDER} in it`
    })
  }

  filesOf(id: number): RunFiles {
    return new RunFiles(this.#pool.disk, this.#location.base, id, () => {
      const { run, undoFolder } = this.#find(id)
      return { base: undoFolder.base, path: `${undoFolder.path}/${nameOf(run)}` }
    })
  }

  /** The destination's base, with what it takes to read those of the paths that are `keptPath`s. */
  baseFor(paths: ReadonlyArray<string>): Base {
    const { base, kind } = this.#location
    const ids = [...new Set(paths.flatMap((path) => runOfKeptPath(path) ?? []))]
    if (ids.length === 0) return base
    const aliases = new Map(ids.map((id) => [parentOf(keptPath(id, 0)), this.#reachable(id).map(([, place]) => place)]))
    return { folder: kind === "missing" ? "/" : base.folder, aliases }
  }

  /** The destination must exist. */
  create(kind: Run["kind"], flush: boolean): number {
    const { disk } = this.#pool
    const undoFolder = (this.#inUse ??= this.#claimUndoFolder(flush))
    const id = [...this.#kept.keys()].reduce((next, taken) => Math.max(next, taken + 1), Date.now())
    const run: Run = { id, kind, state: "unstarted", bytes: 0, inside: this.#keepsInside }
    try {
      inPlace(disk, undoFolder, (folder) => folder.mkdir(nameOf(run), 0o700))
    } catch (error) {
      attempted(() => this.#removeIfEmpty(undoFolder))
      throw error
    }
    this.#kept.set(id, { run, undoFolder, isOrphan: false })
    this.updateNote()
    return id
  }

  /** Runs that are kept inside the destination could not be found from the state folder without a note there. */
  updateNote(): void {
    const hasRunsInside = [...this.#kept.values()].some(({ run }) => run.inside)
    this.#notes.noteRunsInside(this.#location.path, hasRunsInside)
  }

  /** For a run that may still change what it holds. */
  mark(id: number, state: Run["state"], flush: boolean, bytes: number = 0): void {
    const kept = this.#find(id)
    const run = { ...kept.run, state, bytes }
    if (nameOf(run) === nameOf(kept.run)) return
    inPlace(this.#pool.disk, kept.undoFolder, (undoFolder) => {
      undoFolder.replace(nameOf(kept.run), undoFolder, nameOf(run))
      this.#kept.set(id, { ...kept, run })
      if (flush) flushEntry(undoFolder)
    })
  }

  /** For a run that has come to its end. Only such a one has its bytes in its name, so it holds at least one. */
  markEnded(id: number, state: Run["state"], flush: boolean, weight: Weight): Effect.Effect<void, unknown> {
    return Effect.map(this.#measure(id, weight), (bytes) => this.mark(id, state, flush, Math.max(bytes, 1)))
  }

  /** Drops runs, and notes the gap that this leaves for an undo that would reach across it. */
  expire(ids: ReadonlyArray<number>): Effect.Effect<void, unknown> {
    return Effect.gen(this, function* () {
      const [runs, { path }] = [this.runs(ids), this.#location]
      if (runs.length === 0) return
      // The newest goes only with all others, or because it has changed nothing.
      const newest = this.runs().at(-1)!.id
      const [lost] = undoOrder(runs).filter(({ id }) => id !== newest && id > (this.#notes.lastExpiredOf(path) ?? 0))
      if (runs.length === this.#kept.size) this.#notes.noteLastExpired(path, undefined)
      else if (lost) this.#notes.noteLastExpired(path, lost.id)
      for (const { id } of runs) yield* this.drop(id)
    })
  }

  drop(id: number): Effect.Effect<void, unknown> {
    return Effect.gen(this, function* () {
      const weight = weigh(0, this.runs([id])[0]?.bytes ?? 0)
      // First the name changes, so that no undo ever starts from half a run.
      this.mark(id, "unstarted", false)
      for (const [mount, place] of this.#reachable(id)) {
        yield* this.#pool.run("dropRun", place, weight)
        if (mount !== ROOT) removeUndoFolder(this.#pool.disk, { base: place.base, path: parentOf(place.path) })
      }
      const { undoFolder } = this.#find(id)
      this.#kept.delete(id)
      this.#removeIfEmpty(undoFolder)
    })
  }

  #claimUndoFolder(flush: boolean): Place {
    const undoFolder = this.#keepsInside || !this.#outside ? this.#inside : this.#outside.claim(flush)
    if (this.#keepsInside) makeUndoFolder(this.#pool.disk, undoFolder, this.hasOwners, flush)
    else this.#readUndoFolders()
    return undoFolder
  }

  #readUndoFolders(): void {
    const { own, orphans } = this.#outside?.find() ?? { own: undefined, orphans: [] as ReadonlyArray<Place> }
    const kept = [...orphans, own, this.#inside].flatMap((undoFolder) => {
      const names = (undoFolder && namesInUndoFolder(this.#pool.disk, undoFolder, this.hasOwners)) ?? []
      const runs = names.flatMap((name) => parseName(name, undoFolder === this.#inside) ?? [])
      return runs.map((run) => ({ run, undoFolder: undoFolder!, isOrphan: orphans.includes(undoFolder!) }))
    })
    this.#kept.clear()
    for (const each of kept) this.#kept.set(each.run.id, each)
  }

  #removeIfEmpty(undoFolder: Place): void {
    for (const kept of this.#kept.values()) if (kept.undoFolder.path === undoFolder.path) return
    this.#inUse = undefined
    inPlace(this.#pool.disk, undoFolder, (folder) => {
      for (const name of folder.list().filter(isMark)) folder.unlink(name)
    })
    removeUndoFolder(this.#pool.disk, undoFolder)
    this.updateNote()
  }

  /** Without the annexes whose disk is away. */
  #reachable(id: number): ByMount<Place> {
    return this.filesOf(id)
      .places()
      .filter(([mount, place]) => mount === ROOT || unless(ABSENT, () => inPlace(this.#pool.disk, place, () => true)))
  }

  #measure(id: number, weight: Weight): Effect.Effect<number, unknown> {
    return Effect.suspend(() =>
      Effect.reduce(this.#reachable(id), 0, (sum, [, place]) =>
        Effect.map(this.#pool.run("measureRun", place, weight), (bytes) => sum + bytes),
      ),
    )
  }

  #find(id: number): Kept {
    const kept = this.#kept.get(id)
    if (!kept || kept.run.state === "newer") throw new Error("this hyla knows no such run")
    return kept
  }
}
