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
}

/** A folder, reached from its base without following a symlink. */
export interface Place {
  readonly base: Base
  readonly path: string
}

/** Enough to step between neighbours cheaply, and few enough for a low limit of open files. */
const MOST_OPEN = 4

const checked = (name: string): string => {
  if (name === "" || name === "." || name === ".." || name.includes("\0")) throw systemError("EINVAL")
  return name
}

/** Walks a tree from its base, one name at a time. A folder that it gives is good until the next call. */
export class Cursor {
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

  /** The folder that holds a path, and the name in it. */
  locate(path: string): readonly [OpenFolder, string] {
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
