// What applies have learnt of disks, kept in the state folder. A note that is lost or damaged only costs another look.
import { asFindings, type Findings } from "../../../core/sync/model/traits.ts"
import { closing, type Disk, type OpenFolder } from "../../disk/disk.ts"
import { attempted, worked } from "../../disk/errors.ts"
import { hashOf } from "./locate.ts"
import { readJson, writeJson } from "./small-files.ts"

const VERSION = 1

type DestinationNote = Readonly<Record<string, unknown>> & { readonly destination: string }

export interface Tried {
  readonly findings: Findings
  /** Which mounting of the volume was tried, if the system can tell one from the next. */
  readonly mounting: string | undefined
}

export class DiskNotes {
  readonly #disk: Disk
  readonly #state: string | undefined

  /** Without a state folder nothing is remembered. */
  constructor(disk: Disk, state: string | undefined) {
    this.#disk = disk
    this.#state = state
  }

  trialOf(volume: string): Tried | undefined {
    const note = this.#read("disk", volume)
    const findings = asFindings(note.findings)
    return findings && { findings, mounting: typeof note.mounting === "string" ? note.mounting : undefined }
  }

  noteTrial(volume: string, tried: Tried): void {
    this.#write("disk", volume, tried)
  }

  /** Of the disk that the last apply found the destination on. */
  mountPointOf(destination: string): string | undefined {
    const { mountPoint } = this.#read("mount", destination)
    return typeof mountPoint === "string" ? mountPoint : undefined
  }

  noteMountPoint(destination: string, mountPoint: string | undefined): void {
    this.#write("mount", destination, mountPoint === undefined ? undefined : { destination, mountPoint })
  }

  noteRunsInside(destination: string, hasRuns: boolean): void {
    if (hasRuns === (this.#read("inside", destination).destination === destination)) return
    this.#write("inside", destination, hasRuns ? { destination } : undefined)
  }

  /** The destinations that keep their runs inside themselves. */
  withRunsInside(): ReadonlyArray<string> {
    return this.#readAll("inside").map(({ destination }) => destination)
  }

  lastExpiredOf(destination: string): number | undefined {
    const { run } = this.#read("expired", destination)
    return typeof run === "number" ? run : undefined
  }

  noteLastExpired(destination: string, run: number | undefined): void {
    this.#write("expired", destination, run === undefined ? undefined : { destination, run })
  }

  /** `watcher` says which watch holds the destination's lock through this process. */
  noteWatcher(destination: string, watcher: string | undefined): void {
    this.#write("watch", destination, watcher === undefined ? undefined : { destination, watcher, pid: process.pid })
  }

  /** The watch on that folder, or on one above or below it. A killed one leaves its note behind. */
  watcherOf(path: string): string | undefined {
    const isNested = (a: string, b: string): boolean => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`)
    const isAlive = (pid: number): boolean => pid > 0 && worked(() => process.kill(pid, 0))
    const notes = this.#readAll("watch")
    const watcher = notes.find(({ destination, pid }) => isNested(destination, path) && isAlive(Number(pid)))?.watcher
    return typeof watcher === "string" ? watcher : undefined
  }

  #readAll(kind: string): ReadonlyArray<DestinationNote> {
    const state = this.#state
    const read = (folder: OpenFolder): ReadonlyArray<DestinationNote> =>
      folder.list().flatMap((name) => {
        const note = name.startsWith(`${kind}-`) ? attempted(() => readJson(folder, name)) : undefined
        return note?.version === VERSION && typeof note.destination === "string" ? [note as DestinationNote] : []
      })
    return (state === undefined ? undefined : attempted(() => closing(this.#disk.open(state), read))) ?? []
  }

  #onFile<A>(kind: string, subject: string, use: (folder: OpenFolder, name: string) => A): A | undefined {
    const state = this.#state
    if (state === undefined) return undefined
    return attempted(() =>
      closing(this.#disk.open(state), (folder) => use(folder, `${kind}-${hashOf(subject, 32)}.json`)),
    )
  }

  #read(kind: string, subject: string): Readonly<Record<string, unknown>> {
    const note = this.#onFile(kind, subject, readJson)
    return note?.version === VERSION ? note : {}
  }

  #write(kind: string, subject: string, note: object | undefined): void {
    if (Number(this.#onFile(kind, subject, readJson)?.version) > VERSION) return
    this.#onFile(kind, subject, (folder, name) =>
      note ? writeJson(folder, name, { version: VERSION, ...note }, false) : folder.unlink(name),
    )
  }
}
