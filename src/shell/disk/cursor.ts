import { join, resolve } from "node:path"
import { nameOf, parentOf, ROOT } from "../../core/sync/model/path.ts"
import { systemError } from "../process/system-error.ts"
import type { Disk, OpenFolder } from "./disk.ts"

/** Where the paths of one side start. */
export interface Base {
  readonly folder: string
  /** If the side is a single file: its name in the plan, and the name that it really has in `folder`. */
  readonly file?: { readonly name: string; readonly realName: string } | undefined
  /** Folders that are not there, each of which stands for others. A name in it is in the first of those that has it. */
  readonly aliases?: ReadonlyMap<string, ReadonlyArray<Place>> | undefined
  /** `folder` by the way that the user took to it, which may lead through a symlink. */
  readonly spelling?: string | undefined
  /** Set if the side is put together from parts. Only `readerOf` heeds it. */
  readonly layout?: SharedLayout | undefined
}

/** A layout as JSON, in memory that all threads share: it goes along with every job, and may have a million parts. */
export interface SharedLayout {
  readonly id: string
  readonly bytes: Uint8Array
}

/** An open folder, and a name in it. */
export type Name = readonly [OpenFolder, string]

/** Finds the entries of a tree that is only read. A folder that it gives is good until the next call. */
export interface Reader {
  readonly root: OpenFolder
  /** For a folder that is made up of several, the first. */
  folder(path: string): OpenFolder
  /** The folder, if its listing and all below it are just what the tree has there. */
  plainFolder(path: string): OpenFolder | undefined
  /** The absolute paths of what the folder is made up of. */
  origins(path: string): ReadonlyArray<string>
  names(folder: string): ReadonlyArray<string>
  /** Whether the folder has only some entries that were named. */
  isPartial(folder: string): boolean
  /** Whether the entry is only on the way to one that was named, or has passed the filter under another name. */
  isUnfiltered(folder: string, name: string): boolean
  /** For a name that `names` has given. */
  within(folder: string, name: string): Name
  locate(path: string): Name
  close(): void
}

/** A folder, reached from its base without following a symlink. */
export interface Place {
  readonly base: Base
  readonly path: string
}

/** That of an earlier copy, if one is named. Its path may start from a destination that is still to be made. */
export const earlierBase = (base: Base, earlier: string | undefined): Base =>
  earlier === undefined ? base : { folder: resolve(base.folder, earlier) }

/** Enough to step between neighbours cheaply, and few enough for a low limit of open files. */
const MOST_OPEN = 4

export const checked = (name: string): string => {
  if (name === "" || name === "." || name === ".." || name.includes("\0")) throw systemError("EINVAL")
  return name
}

/** Walks a tree from its base, one name at a time. A folder that it gives is good until the next call. */
export class Cursor implements Reader {
  readonly root: OpenFolder
  readonly #disk: Disk
  readonly #base: Base
  /** The place that an alias has last led to. */
  #aside: { readonly base: Base; readonly cursor: Cursor } | undefined
  #path = ROOT
  #names: string[] = []
  /** The folders of the last few of `#names`. */
  #open: OpenFolder[] = []

  constructor(disk: Disk, base: Base) {
    this.root = disk.open(base.folder)
    this.#disk = disk
    this.#base = base
  }

  folder(path: string): OpenFolder {
    if (path !== this.#path) this.#go(path)
    return this.#open.at(-1) ?? this.root
  }

  plainFolder(path: string): OpenFolder {
    return this.folder(path)
  }

  origins(path: string): ReadonlyArray<string> {
    return [join(this.#base.folder, path)]
  }

  names(folder: string): ReadonlyArray<string> {
    return this.#base.file ? [this.#base.file.name] : this.folder(folder).list()
  }

  isPartial(): boolean {
    return false
  }

  isUnfiltered(): boolean {
    return false
  }

  within(folder: string, name: string): Name {
    return [this.folder(folder), this.#base.file?.realName ?? name]
  }

  /** The folder that holds a path, and the name in it. */
  locate(path: string): Name {
    const { file, aliases } = this.#base
    const places = aliases?.get(parentOf(path))
    if (places) return [this.#holderAmong(places, checked(nameOf(path))), nameOf(path)]
    if (!file) return [this.folder(parentOf(path)), checked(nameOf(path))]
    if (path !== file.name) throw systemError("ENOENT")
    return [this.root, file.realName]
  }

  close(): void {
    this.#backTo(0)
    this.root.close()
    this.#aside?.cursor.close()
  }

  #holderAmong(places: ReadonlyArray<Place>, name: string): OpenFolder {
    for (const { base, path } of places) {
      if (this.#aside?.base !== base) {
        const cursor = new Cursor(this.#disk, base)
        this.#aside?.cursor.close()
        this.#aside = { base, cursor }
      }
      const folder = this.#aside.cursor.folder(path)
      if (folder.examine(name)) return folder
    }
    throw systemError("ENOENT")
  }

  #backTo(depth: number): void {
    const surplus = this.#names.length - depth
    for (const folder of this.#open.splice(Math.max(this.#open.length - surplus, 0))) folder.close()
    this.#names.length = this.#open.length === 0 ? 0 : depth
  }

  #go(path: string): void {
    const names = path === ROOT ? [] : path.split("/")
    let shared = 0
    while (shared < this.#names.length && names[shared] === this.#names[shared]) shared++
    // No path is empty, so after a failure half way no call takes the cursor to be in place.
    this.#path = ""
    this.#backTo(shared)
    for (const name of names.slice(this.#names.length)) {
      this.#open.push((this.#open.at(-1) ?? this.root).enter(checked(name)))
      this.#names.push(name)
      if (this.#open.length > MOST_OPEN) this.#open.shift()!.close()
    }
    this.#path = path
  }
}
