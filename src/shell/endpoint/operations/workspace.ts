import type { Flush } from "../../../core/sync/schedule/flush.ts"
import { temporaryName } from "../../../core/sync/model/own-names.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import { holds } from "../../../core/sync/model/expected.ts"
import type { CopyStep, Problem, Refusal, Step } from "../../../core/sync/schedule/step.ts"
import type { Traits } from "../../../core/sync/model/traits.ts"
import { readerOf } from "../../disk/composed.ts"
import type { Base, Name, Place, Reader } from "../../disk/cursor.ts"
import { closing, type OpenFolder, type Stat, type WritableFile } from "../../disk/disk.ts"
import { REFUSAL_NOTICES } from "./attributes.ts"
import { Output } from "./output.ts"
import { changedInDestination } from "./problems.ts"
import type { Thread } from "./thread.ts"

/** Makes a file of the given name with the bytes that a copy is to have, and hands it over while it is open. */
export type Filler = (step: CopyStep, folder: OpenFolder, name: string, finish: (file: WritableFile) => void) => void

/** A value for each mount in the destination, by the mount's path. The innermost come first, and the root last. */
export type ByMount<A> = ReadonlyArray<readonly [path: string, value: A]>

export const mountOf = <A>(values: ByMount<A>, path: string): ByMount<A>[number] | undefined =>
  values.length === 1 && values[0]![0] === ROOT
    ? values[0]
    : values.find(([mount]) => mount === ROOT || path === mount || path.startsWith(`${mount}/`))

/** What all batches of one run have in common. */
export interface RunSettings {
  readonly base: Base
  /** Eight hex digits that tell its temporary files from those of other runs. */
  readonly token: string
  readonly flush: Flush
  /** Of the times that the journal holds, in nanoseconds. */
  readonly resolution: number
  readonly disks: ByMount<Pick<Traits, "knownBy" | "seeks" | "flushesWhole">>
  /** Where to keep what is replaced or deleted. */
  readonly keep: ByMount<Place>
  /** In an undo: where the apply kept things. */
  readonly restore: ByMount<Place>
  /** Where the parts of large files gather, for a disk that cannot add to a file. */
  readonly staging: Base | undefined
}

type Purpose = "step" | "other" | "source" | "staging" | `${"keep" | "restore" | "earlier"} ${string}`

/** The folders that one batch has open, and its notices. */
export class Workspace {
  readonly thread: Thread
  readonly work: RunSettings
  readonly notices: Problem[] = []
  readonly #cursors = new Map<string, Reader>()

  constructor(thread: Thread, work: RunSettings) {
    this.thread = thread
    this.work = work
  }

  /** One for each purpose, since a step may need two folders at once. */
  cursor(purpose: Purpose, base: Base = this.work.base): Reader {
    let cursor = this.#cursors.get(purpose)
    if (!cursor) this.#cursors.set(purpose, (cursor = readerOf(this.thread.disk, base)))
    return cursor
  }

  locate({ path }: { readonly path: string }): Name {
    return this.cursor("step").locate(path)
  }

  store(purpose: "keep" | "restore", path: string): OpenFolder | undefined {
    const [mount, place] = mountOf(this.work[purpose], path) ?? []
    return place && this.cursor(`${purpose} ${mount}`, place.base).folder(place.path)
  }

  /** Whether the path is on a well-known local disk, which does what it is told or else says so. */
  isKnownDisk(path: string): boolean {
    return this.#diskAt(path).knownBy === "type"
  }

  seeks(path: string): boolean {
    return this.#diskAt(path).seeks
  }

  flushesEach(path: string): boolean {
    return this.work.flush === "each" || (this.work.flush === "batch" && !this.#diskAt(path).flushesWhole)
  }

  temporaryFor({ id }: Pick<Step, "id">): string {
    return temporaryName(this.work.token + id.toString(16).padStart(8, "0"))
  }

  /** A second temporary name. No plan has 2³¹ actions, so it is no other step's. */
  spareFor({ id }: Step): string {
    return this.temporaryFor({ id: id + 2 ** 31 })
  }

  /** Makes a file for the step at `path`, and hands it to `fill`. */
  create(path: string, folder: OpenFolder, name: string, fill: (output: Output) => void): void {
    closing(folder.createFile(name), (file) => fill(new Output(this.thread, file, this.seeks(path))))
  }

  /** With `isUndone`, each refusal leaves one of the step's actions with nothing done. */
  noteRefusals({ id }: Step, refusals: ReadonlyArray<Refusal>, { isUndone }: { isUndone?: boolean } = {}): void {
    for (const what of refusals) {
      this.notices.push({ id, kind: "notice", cause: REFUSAL_NOTICES[what], refused: isUndone ? what : undefined })
    }
  }

  close(): void {
    for (const cursor of this.#cursors.values()) cursor.close()
  }

  #diskAt(path: string): RunSettings["disks"][number][1] {
    return mountOf(this.work.disks, path)![1]
  }
}

/** What is there, if it is what the plan saw. */
export const expectFound = ({ found }: Step, present: Stat | undefined): Stat => {
  if (!present || !holds(found, present)) throw changedInDestination()
  return present
}
