// What a run's folder holds: the journal, its amendments, the kept entries, and a note for each annex. An annex keeps
// the entries of a mount below the destination on that mount, since they cannot be renamed to any other.
import { UNDO_FOLDER } from "../../../core/sync/model/own-names.ts"
import { isSafePath, parentOf, ROOT } from "../../../core/sync/model/path.ts"
import { readFully, writeFully } from "../../disk/bytes.ts"
import type { Base, Place } from "../../disk/cursor.ts"
import { closing, type Disk, type OpenFolder, type WritableFile } from "../../disk/disk.ts"
import { ABSENT, unless } from "../../disk/errors.ts"
import { flushEntry, flushOpen } from "../operations/flush.ts"
import type { ByMount } from "../operations/workspace.ts"
import type { Messages } from "../interface/messages.ts"
import { inPlace, makeUndoFolder } from "./undo-folder.ts"
import { readJson, writeJson, writeWhole } from "../root/small-files.ts"

export const JOURNAL = "journal.jsonl"
const READ_AT_ONCE = 2 << 20
/** A watch reads thousands of small journals. */
let scratch: Buffer | undefined
const ANNEX_VERSION = 1
const amendmentName = (number: number): string => `amendment.${number}.jsonl`
const annexNoteName = (number: number): string => `annex.${number}.json`

/** How many of the files that are numbered from 0 exist. It takes a few looks, however much the folder holds. */
const countOf = (folder: OpenFolder, nameOf: (number: number) => string, from: number = 0): number => {
  let count = from
  while (folder.examine(nameOf(count))) count++
  return count
}

/** The journal stays open between its chunks, since some mounts cannot add to a file that was closed. */
export class JournalWriter {
  readonly #file: WritableFile
  #size = 0

  constructor(folder: OpenFolder) {
    this.#file = folder.createFile(JOURNAL)
  }

  /** After a failure, it can be called again with the same bytes. */
  append(bytes: Uint8Array, flush: boolean): void {
    writeFully(this.#file, bytes, this.#size)
    if (flush) flushOpen(this.#file)
    this.#size += bytes.length
  }

  close(): void {
    this.#file.close()
  }
}

export class RunFiles {
  readonly #disk: Disk
  readonly #destination: Base
  readonly #id: number
  readonly #place: () => Place
  #amendments = 0

  /** `place` is asked each time, since the folder's name changes with the run's state. */
  constructor(disk: Disk, destination: Base, id: number, place: () => Place) {
    this.#disk = disk
    this.#destination = destination
    this.#id = id
    this.#place = place
  }

  inFolder<A>(use: (folder: OpenFolder) => A): A {
    return inPlace(this.#disk, this.#place(), use)
  }

  /** Where its entries are kept. */
  places(): ByMount<Place> {
    const mounts = this.inFolder((folder) =>
      Array.from({ length: countOf(folder, annexNoteName) }, (_, number) => {
        const { version, mount } = readJson(folder, annexNoteName(number))
        if (version === ANNEX_VERSION && typeof mount === "string" && mount !== ROOT && isSafePath(mount)) return mount
        throw new Error(`${annexNoteName(number)} of its undo data is damaged, or a newer hyla wrote it`)
      }),
    )
    const annexes = mounts.sort((a, b) => b.length - a.length).map((mount) => [mount, this.#annexOn(mount)] as const)
    return [...annexes, [ROOT, this.#place()]]
  }

  addAnnex(mount: string, hasOwners: boolean, flush: boolean): void {
    const { base, path } = this.#annexOn(mount)
    const undoFolder = { base, path: parentOf(path) }
    makeUndoFolder(this.#disk, undoFolder, hasOwners, flush)
    inPlace(this.#disk, undoFolder, (folder) => {
      folder.mkdir(`annex.${this.#id}`, 0o700)
      if (flush) flushEntry(folder)
    })
    const note = { version: ANNEX_VERSION, mount }
    this.inFolder((folder) => writeJson(folder, annexNoteName(countOf(folder, annexNoteName)), note, flush))
  }

  amend(bytes: Uint8Array, flush: boolean): void {
    this.inFolder((folder) => {
      this.#amendments = countOf(folder, amendmentName, this.#amendments)
      writeWhole(folder, amendmentName(this.#amendments), bytes, flush)
    })
  }

  journalBytes(): number {
    const stat = this.inFolder((folder) => folder.examine(JOURNAL))
    return stat?.kind === "file" ? stat.size : 0
  }

  read({ offset, amendment }: Messages["journal"]["request"]): Messages["journal"]["response"] {
    return this.inFolder((folder) => {
      const bytes = closing(folder.openFile(amendment === undefined ? JOURNAL : amendmentName(amendment)), (file) =>
        readFully(file, (scratch ??= Buffer.allocUnsafe(READ_AT_ONCE)), offset),
      )
      const chunk = { bytes: Buffer.from(bytes), more: bytes.length === READ_AT_ONCE, kept: [] }
      if (offset > 0 || amendment !== undefined) return chunk
      return { ...chunk, kept: this.#slots(), amendments: countOf(folder, amendmentName) }
    })
  }

  #annexOn(mount: string): Place {
    return { base: this.#destination, path: `${mount}/${UNDO_FOLDER}/annex.${this.#id}` }
  }

  #slots(): ReadonlyArray<number> {
    return this.places().flatMap(([mount, place]) => {
      const names = unless(mount === ROOT ? [] : ABSENT, () => inPlace(this.#disk, place, (folder) => folder.list()))
      if (!names) throw new Error(`some of what undo needs is on the disk that was mounted on ${mount}; mount it there`)
      return names.filter((name) => /^\d+$/.test(name)).map(Number)
    })
  }
}
