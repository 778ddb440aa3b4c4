// Each run is a folder with its journal and its kept entries. Its state is in the folder's name, so that changing
// it is one rename, which needs no space on a full disk.
import { JOURNAL_VERSION } from "../../../core/sync/format/write.ts"
import type { Run } from "../../../core/sync/undo/runs.ts"
import { readFully, writeFully } from "../../disk/bytes.ts"
import { closing, type Disk, type Folder } from "../../disk/disk.ts"
import { flushEntry } from "../jobs/flush.ts"
import type { Place } from "../jobs/workspace.ts"
import type { Messages } from "../messages.ts"
import { makeShelf, openShelf, removeShelf } from "./shelves.ts"

const JOURNAL = "journal.jsonl"
const JOURNAL_CHUNK = 8 << 20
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

const bytesIn = (folder: Folder): number => {
  const files = folder.list().map((name) => [name, folder.examine(name)] as const)
  const distinct = new Map(
    files.map(([name, stat]) => [stat?.inode ?? name, stat?.kind === "file" ? stat.allocated : 0]),
  )
  return [...distinct.values()].reduce((sum, bytes) => sum + bytes, 0)
}

export interface Shelves {
  readonly outside: Place | undefined
  /** Missing for a side that is no destination. */
  readonly inside: Place | undefined
  /** The destination's disk has owners, so those of a shelf can be checked. */
  readonly hasOwners: boolean
}

/** The runs that are kept for one destination. */
export class UndoStore {
  readonly #disk: Disk
  readonly #shelves: Shelves
  /** As their folders are named. */
  readonly #runs = new Map<number, Run>()

  constructor(disk: Disk, shelves: Shelves) {
    this.#disk = disk
    this.#shelves = shelves
    for (const place of [shelves.outside, shelves.inside]) {
      const shelf = place && openShelf(disk, place, shelves.hasOwners)
      for (const name of shelf ? closing(shelf, () => shelf.list()) : []) {
        const run = parseName(name, place === shelves.inside)
        if (run) this.#runs.set(run.id, run)
      }
    }
  }

  /** Oldest first. A run that was killed never got to count its bytes. */
  runs(): ReadonlyArray<Run> {
    return [...this.#runs.values()]
      .sort((a, b) => a.id - b.id)
      .map((run) =>
        run.state === "partial" && run.bytes === 0 ? { ...run, bytes: this.#inRun(run.id, bytesIn) } : run,
      )
  }

  placeOf(id: number): Place {
    const run = this.#run(id)
    const { base, path } = this.#shelfOf(run)
    return { base, path: `${path}/${nameOf(run)}` }
  }

  create(kind: Run["kind"], flush: boolean): number {
    const id = [...this.#runs.keys()].reduce((next, taken) => Math.max(next, taken + 1), Date.now())
    const run: Run = { id, kind, state: "unstarted", bytes: 0, inside: this.#shelves.outside === undefined }
    const existing = openShelf(this.#disk, this.#shelfOf(run), this.#shelves.hasOwners)
    if (existing) existing.close()
    else makeShelf(this.#disk, this.#shelfOf(run), flush)
    this.#onShelf(run, (shelf) => shelf.mkdir(nameOf(run), 0o700))
    this.#runs.set(id, run)
    return id
  }

  appendToJournal(id: number, bytes: Uint8Array, flush: boolean): void {
    this.#inRun(id, (folder) => {
      const stat = folder.examine(JOURNAL)
      closing(stat ? folder.reopenFile(JOURNAL) : folder.createFile(JOURNAL), (file) => {
        writeFully(file, bytes, stat?.kind === "file" ? stat.size : 0)
        if (flush) flushEntry(file)
      })
      if (flush) flushEntry(folder)
    })
  }

  readJournal(id: number, offset: number): Messages["journal"]["response"] {
    return this.#inRun(id, (folder) => {
      const bytes = closing(folder.openFile(JOURNAL), (file) =>
        readFully(file, Buffer.allocUnsafe(JOURNAL_CHUNK), offset),
      )
      const kept = offset === 0 ? folder.list().filter((name) => /^\d+$/.test(name)) : []
      return { bytes, more: bytes.length === JOURNAL_CHUNK, kept: kept.map(Number) }
    })
  }

  /** `bytes` is left at 0 while a run may still change what it holds. */
  mark(id: number, state: Run["state"], { counted, flush }: { counted: boolean; flush: boolean }): void {
    const run = this.#run(id)
    const marked = { ...run, state, bytes: counted ? this.#inRun(id, bytesIn) : 0 }
    this.#onShelf(run, (shelf) => {
      shelf.replace(nameOf(run), shelf, nameOf(marked))
      this.#runs.set(id, marked)
      if (flush) flushEntry(shelf)
    })
  }

  /** To be called once the run's folder is gone. */
  dropped(id: number): void {
    const run = this.#run(id)
    this.#runs.delete(id)
    if (![...this.#runs.values()].some(({ inside }) => inside === run.inside))
      removeShelf(this.#disk, this.#shelfOf(run))
  }

  #run(id: number): Run {
    const run = this.#runs.get(id)
    if (!run || run.state === "newer") throw new Error("this hyla knows no such run")
    return run
  }

  #shelfOf({ inside }: Run): Place {
    const shelf = inside ? this.#shelves.inside : this.#shelves.outside
    if (!shelf) throw new Error("there is no place to keep a run")
    return shelf
  }

  #onShelf<A>(run: Run, use: (shelf: Folder) => A): A {
    const { base, path } = this.#shelfOf(run)
    return closing(this.#disk.open(base.folder), (holder) => closing(holder.enter(path), use))
  }

  #inRun<A>(id: number, use: (folder: Folder) => A): A {
    const run = this.#run(id)
    return this.#onShelf(run, (shelf) => closing(shelf.enter(nameOf(run)), use))
  }
}
