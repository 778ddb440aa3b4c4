// Looks at files of the source that have changed since the scan, to find a version of each that can be copied.
import type { Problem } from "../../../core/sync/schedule/step.ts"
import { readFully } from "../../disk/bytes.ts"
import { readerOf } from "../../disk/composed.ts"
import type { Base, Reader } from "../../disk/cursor.ts"
import { closing, type FileStat, type ReadableFile, type Stat } from "../../disk/disk.ts"
import { ABSENT, unless } from "../../disk/errors.ts"
import { pause } from "../../process/output.ts"
import type { Observation, Version } from "../interface/messages.ts"
import { changedInSource, orElse, problemOf, vanished } from "./problems.ts"
import { chunksOf, digestOf, openSourceFile, TICK_MILLISECONDS } from "./reading.ts"
import type { Thread } from "./thread.ts"

type Job = Observation & { readonly base: Base }
type Wanted = Job["files"][number]

/** A file that is held open, as it was at first. */
interface Opened {
  readonly wanted: Wanted
  readonly file: ReadableFile
  readonly stat: FileStat
  readonly digest: string | undefined
}

/** The most that one answer carries. */
const MOST_BYTES = 32 << 20
const PAUSE_MILLISECONDS = 20

const isUnwritten = (before: FileStat, after: Stat): boolean =>
  after.kind === "file" && after.size === before.size && String(after.time) === String(before.time)

class Observer {
  readonly #thread: Thread
  readonly #cursor: Reader
  readonly #job: Job
  readonly #files: ReadableFile[] = []
  #room = MOST_BYTES

  constructor(thread: Thread, job: Job) {
    this.#thread = thread
    this.#job = job
    this.#cursor = readerOf(thread.disk, job.base)
  }

  run(): ReadonlyArray<Version | Problem> {
    const { files, rest } = this.#job
    const orProblem = <A>(id: number, call: () => A): A | Problem => orElse(call, (error) => problemOf(id, error))
    const opened = files.map((wanted) => orProblem(wanted.id, () => this.#open(wanted)))
    const isFresh = (each: Opened | Problem): boolean =>
      "stat" in each && Date.now() - each.stat.changed < rest + TICK_MILLISECONDS
    for (let left = opened.some(isFresh) ? rest : 0; left > 0; left -= PAUSE_MILLISECONDS) {
      this.#thread.checkpoint()
      pause(Math.min(left, PAUSE_MILLISECONDS))
    }
    return opened.map((each) => ("stat" in each ? orProblem(each.wanted.id, () => this.#versionOf(each)) : each))
  }

  close(): void {
    for (const file of this.#files) file.close()
    this.#cursor.close()
  }

  #digest(file: ReadableFile, size: number): string {
    return digestOf(chunksOf(this.#thread, file, [0, size]))
  }

  #open(wanted: Wanted): Opened {
    const file = openSourceFile(this.#cursor, wanted.path)
    this.#files.push(file)
    const stat = file.stat()
    if (stat.kind !== "file") throw changedInSource()
    return { wanted, file, stat, digest: this.#job.takesPrefix ? this.#digest(file, stat.size) : undefined }
  }

  #versionOf({ wanted, file, stat, digest }: Opened): Version {
    const { kind, mode, uid, gid, time, size, allocated, inode } = stat
    const xattrs = this.#job.xattrs ? file.xattrs() : undefined
    const entry = { kind, mode, uid, gid, time, size, allocated, inode, xattrs }
    if (!isUnwritten(stat, file.stat())) {
      // Nothing at all is a prefix of anything, and is what a file holds for a moment when it is written anew.
      if (digest === undefined || size === 0 || this.#digest(file, size) !== digest) throw changedInSource()
      const { oldSize } = wanted
      const oldDigest = oldSize === undefined ? undefined : this.#digest(file, Math.min(oldSize, size))
      return { entry, prefixDigest: digest, oldDigest }
    }
    const named = unless(ABSENT, () => {
      const [folder, name] = this.#cursor.locate(wanted.path)
      return folder.examine(name)
    })
    if (!named) throw vanished()
    if (isUnwritten(stat, named) && named.changed === stat.changed) return { entry }
    return { entry, bytes: this.#readWhole(file, stat) }
  }

  /** Another file has taken its name, so the one that is open can only be read now. */
  #readWhole(file: ReadableFile, stat: FileStat): Uint8Array {
    if (stat.size > this.#room) throw changedInSource()
    this.#room -= stat.size
    const before = file.stat()
    const bytes = readFully(file, new Uint8Array(stat.size), 0)
    const isSteady = digestOf([bytes]) === this.#digest(file, stat.size) && file.stat().changed === before.changed
    if (!isSteady || !isUnwritten(stat, before)) throw changedInSource()
    return bytes
  }
}

export const observe = (thread: Thread, job: Job): ReadonlyArray<Version | Problem> =>
  closing(new Observer(thread, job), (observer) => observer.run())
