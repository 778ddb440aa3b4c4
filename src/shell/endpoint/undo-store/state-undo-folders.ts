// An undo folder in the state folder is named after its destination's path. A destination can be renamed, and another
// folder can take its name. So it also holds a mark: an empty file named after the destination's inode and time of birth.
import { dirname, join } from "node:path"
import { inodeNumber } from "../../../core/sync/model/entry.ts"
import type { Place } from "../../disk/cursor.ts"
import { closing, type Disk, type OpenFolder } from "../../disk/disk.ts"
import { ABSENT, attempted, unless } from "../../disk/errors.ts"
import { hashOf } from "../root/locate.ts"
import { inPlace, makeUndoFolder } from "./undo-folder.ts"

export const isMark = (name: string): boolean => name.startsWith("folder.")

/** The file system needs no mention: no two folders share an inode number and a nanosecond of birth. */
const markOf = (folder: OpenFolder): string | undefined => {
  const { birth } = folder.facts()
  return birth && `folder.${inodeNumber(folder.stat().inode)}.${birth}`
}

/** The path of the marked folder, if it lives on in the same folder as `path`, as after `mv backup backup.1`. */
export const findBeside = (disk: Disk, path: string, mark: string | undefined): string | undefined => {
  const isIt = (above: OpenFolder, name: string): boolean => {
    const stat = attempted(() => above.examine(name))
    const mayBe = stat?.kind === "folder" && mark?.startsWith(`folder.${inodeNumber(stat.inode)}.`)
    return mayBe === true && closing(above.enter(name), markOf) === mark
  }
  const search = (above: OpenFolder): string | undefined => above.list().find((name) => isIt(above, name))
  const name = mark && attempted(() => closing(disk.open(dirname(path)), search))
  return name && join(dirname(path), name)
}

export interface Found {
  readonly own: Place | undefined
  /** Those of earlier folders of the destination's name, which are gone as far as hyla can tell. */
  readonly orphans: ReadonlyArray<Place>
}

export class StateUndoFolders {
  readonly #disk: Disk
  readonly #state: string
  readonly #destination: string
  readonly #name: string
  readonly #marksLast: boolean

  /** `subject` gives the name. Without `marksLast`, as on an overlay, a destination may show another mark tomorrow. */
  constructor(disk: Disk, state: string, destination: string, subject: string, marksLast: boolean) {
    this.#disk = disk
    this.#state = state
    this.#destination = destination
    this.#name = `undo-${hashOf(subject, 32)}`
    this.#marksLast = marksLast
  }

  find(): Found {
    const names = closing(this.#disk.open(this.#state), (folder) => folder.list()).filter((name) =>
      name.startsWith("undo-"),
    )
    const namesakes = names.filter((name) => name.startsWith(this.#name))
    const root = unless(ABSENT, () =>
      closing(this.#disk.open(this.#destination), (folder) => ({ mark: markOf(folder) })),
    )
    const marked = root?.mark && [...namesakes, ...names].find((name) => this.#markOn(name) === root.mark)
    const others = namesakes.filter(
      (name) => name !== marked && !findBeside(this.#disk, this.#destination, this.#markOn(name)),
    )
    // The first release left no mark, and not every disk knows a time of birth. The path is then all there is to go by.
    const isByPath = (name: string): boolean =>
      name === this.#name &&
      (this.#markOn(name) === undefined || (root !== undefined && !(root.mark && this.#marksLast)))
    const own = marked ?? others.find(isByPath)
    return {
      own: own === undefined ? undefined : this.#place(own),
      orphans: others.filter((name) => name !== own).map((name) => this.#place(name)),
    }
  }

  /** Gives this destination the undo folder that is named after its path. Others may be renamed to make way. */
  claim(flush: boolean): Place {
    const own = this.find().own?.path
    if (own !== this.#name) {
      closing(this.#disk.open(this.#state), (state) => {
        if (state.examine(this.#name)) state.move(this.#name, state, `${this.#name}-${Date.now()}`)
        if (own !== undefined) state.move(own, state, this.#name)
      })
    }
    const place = this.#place(this.#name)
    makeUndoFolder(this.#disk, place, false, flush)
    const [old, mark] = [this.#markOn(this.#name), closing(this.#disk.open(this.#destination), markOf)]
    if (mark !== undefined && mark !== old) {
      inPlace(this.#disk, place, (undoFolder) =>
        attempted(() =>
          old === undefined ? undoFolder.createFile(mark).close() : undoFolder.move(old, undoFolder, mark),
        ),
      )
    }
    return place
  }

  #place(name: string): Place {
    return { base: { folder: this.#state }, path: name }
  }

  /** Another destination's undo folder may go at any moment. */
  #markOn(name: string): string | undefined {
    return unless([...ABSENT, "EACCES"], () =>
      inPlace(this.#disk, this.#place(name), (undoFolder) => undoFolder.list().find(isMark)),
    )
  }
}
