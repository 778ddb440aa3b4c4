import { temporaryName } from "../../../core/sync/own-names.ts"
import { holds } from "../../../core/sync/seen.ts"
import type { Problem, Step } from "../../../core/sync/step.ts"
import { type Base, Cursor } from "../../disk/cursor.ts"
import type { Folder, Stat } from "../../disk/disk.ts"
import type { Flush } from "../messages.ts"
import { type OnRefusal, refusalNotice } from "./attributes.ts"
import { changedInDestination } from "./problems.ts"
import type { Thread } from "./thread.ts"

/** A folder, reached from its base without following a symlink. */
export interface Place {
  readonly base: Base
  readonly path: string
}

/** What all batches of one run have in common. */
export interface Work {
  readonly base: Base
  /** Eight hex digits that tell its temporary files from those of other runs. */
  readonly token: string
  readonly flush: Flush
  /** Where to keep what is replaced or deleted. */
  readonly keep: Place | undefined
  /** In an undo: where the apply kept things. */
  readonly restore: Place | undefined
}

/** The folders that one batch has open. */
export class Workspace {
  readonly thread: Thread
  readonly work: Work
  readonly notices = new Map<string, Problem>()
  readonly #cursors = new Map<string, Cursor>()

  constructor(thread: Thread, work: Work) {
    this.thread = thread
    this.work = work
  }

  /** One for each purpose, since a step may need two folders at once. */
  cursor(purpose: "step" | "other" | "source" | "keep" | "restore", base: Base = this.work.base): Cursor {
    let cursor = this.#cursors.get(purpose)
    if (!cursor) this.#cursors.set(purpose, (cursor = new Cursor(this.thread.disk, base)))
    return cursor
  }

  locate({ path }: { readonly path: string }): readonly [Folder, string] {
    return this.cursor("step").locate(path)
  }

  store(purpose: "keep" | "restore"): Folder | undefined {
    const place = this.work[purpose]
    return place && this.cursor(purpose, place.base).folder(place.path)
  }

  temporaryFor({ id }: Step): string {
    return temporaryName(this.work.token + id.toString(16).padStart(8, "0"))
  }

  /** A new entry is worth having even without its owner or mode. */
  tolerating({ id }: Step): OnRefusal {
    return (what) => this.notices.set(what, { id, kind: "notice", cause: refusalNotice(what) })
  }

  close(): void {
    for (const cursor of this.#cursors.values()) cursor.close()
  }
}

/** What is there, if it is what the plan saw. */
export const expectFound = ({ found }: Step, present: Stat | undefined): Stat => {
  if (!present || !holds(found, present)) throw changedInDestination()
  return present
}
