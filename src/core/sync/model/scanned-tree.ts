import type { Entry, Folder } from "./entry.ts"
import { type Fold, NameIndex } from "./name-index.ts"
import { ancestorsOf, joinPath, nameOf, parentOf, ROOT } from "./path.ts"
import { entryAt, isSparseAt, kindAt, type Listing, namesOf, ROW_WIDTH, type Shard, sizeAt } from "./shard.ts"

/** A folder's names, and the rows that describe them. */
export interface Contents {
  readonly shard: Shard
  readonly listing: Listing
}

const NOT_SCANNED: Entry = { kind: "unreadable", cause: "it was not scanned" }

/** The paths of the rows that pass a test. The names are not looked at where none does. */
function* pathsWhere(shard: Shard, test: (row: number) => boolean): Generator<readonly [path: string, row: number]> {
  let first = 0
  while (first * ROW_WIDTH < shard.rows.length && !test(first)) first++
  if (first * ROW_WIDTH >= shard.rows.length) return
  for (const listing of shard.listings) {
    for (const [index, name] of namesOf(listing).entries()) {
      if (test(listing.firstRow + index)) yield [joinPath(listing.path, name), listing.firstRow + index]
    }
  }
}

/** As much of a tree as the plan of an undo looks at. */
export type TreeView = Pick<ScannedTree, "at" | "children" | "emptyPathSet"> & {
  pathsOf(kind: "leftover"): Iterable<string>
}

/** One side of a sync, as a scan found it. What the scan found to agree with the other side, both sides lack. */
export class ScannedTree {
  /** Missing if the folder is. */
  readonly root: Folder | undefined
  readonly shards: ReadonlyArray<Shard>
  readonly fold: Fold | undefined
  readonly #listings = new Map<string, Contents>()
  readonly #indexes = new Map<Listing, NameIndex>()
  readonly #foreign: ReadonlySet<string>

  constructor(root: Folder | undefined, shards: ReadonlyArray<Shard>, fold?: Fold) {
    this.root = root
    this.shards = shards
    this.fold = fold
    this.#foreign = new Set(shards.flatMap(({ foreign }) => foreign))
    for (const shard of shards) {
      for (const listing of shard.listings) this.#listings.set(this.#key(listing.path), { shard, listing })
    }
  }

  /** What a folder holds. Nothing, if it was not listed. */
  contents(folder: string): Contents | undefined {
    const contents = this.#listings.get(this.#key(folder))
    return contents?.listing.cause === undefined ? contents : undefined
  }

  /** The entry in a row. A folder that could not be listed is unreadable. */
  entry(path: string, shard: Shard, row: number): Entry {
    const entry = entryAt(shard, row)
    return entry.kind === "folder" ? this.#checked(path, entry) : entry
  }

  children(folder: string): ReadonlyArray<readonly [path: string, entry: Entry]> | undefined {
    const contents = this.contents(folder)
    return (
      contents &&
      namesOf(contents.listing).map((name, index) => {
        const path = joinPath(folder, name)
        return [path, this.entry(path, contents.shard, contents.listing.firstRow + index)]
      })
    )
  }

  /** What is at a path. It is missing only if the scan could tell that it is. */
  at(path: string): Entry | undefined {
    if (path === ROOT) return this.root && this.#checked(ROOT, this.root)
    if (!this.root) return undefined
    let below = path
    for (const folder of ancestorsOf(path)) {
      const contents = this.contents(folder)
      if (contents) {
        const row = this.#rowIn(contents, below)
        const entry = row === undefined ? undefined : this.entry(below, contents.shard, row)
        if (below === path) return entry
        return entry && entry.kind !== "file" && entry.kind !== "symlink" && entry.kind !== "special"
          ? NOT_SCANNED
          : undefined
      }
      below = folder
    }
    return NOT_SCANNED
  }

  sizeOfFolder(path: string): number {
    if (path === ROOT) return this.root?.size ?? 0
    const contents = this.contents(parentOf(path))
    const row = contents && this.#rowIn(contents, path)
    return row === undefined ? 0 : sizeAt(contents!.shard, row)
  }

  /** Whether the path is on another file system than the root. */
  isForeign(path: string): boolean {
    return this.#foreign.size > 0 && [...ancestorsOf(path)].some((folder) => this.#foreign.has(folder))
  }

  /** How many entries there are that are not folders, and not left out. */
  countFiles(): number {
    let count = 0
    for (const shard of this.shards) {
      for (const { agreed } of shard.listings) count += agreed?.files ?? 0
      for (let row = 0; row * ROW_WIDTH < shard.rows.length; row++) {
        const kind = kindAt(shard, row)
        if (kind === "file" || kind === "symlink" || kind === "special") count++
      }
    }
    return count
  }

  /** The entries that have hard links, each with its inode. */
  *linked(): Generator<readonly [path: string, inode: string]> {
    for (const shard of this.shards) {
      for (const [path, row] of pathsWhere(shard, (each) => Boolean(shard.extras[each]?.inode))) {
        yield [path, shard.extras[row]!.inode!]
      }
    }
  }

  /** Apart from the root. */
  *pathsOf(kind: Entry["kind"]): Generator<string> {
    for (const shard of this.shards) {
      for (const [path] of pathsWhere(shard, (row) => kindAt(shard, row) === kind)) yield path
    }
  }

  /** The files that take less room than their size, as those with holes do. */
  *sparse(): Generator<string> {
    for (const shard of this.shards) for (const [path] of pathsWhere(shard, (row) => isSparseAt(shard, row))) yield path
  }

  /** A set in which a path that the scan has found takes one byte. */
  emptyPathSet(): Pick<Set<string>, "has"> & { add(path: string): void } {
    const marks = new Map(this.shards.map((shard) => [shard, new Uint8Array(shard.rows.length / ROW_WIDTH)]))
    const others = new Set<string>()
    const markOf = (path: string): readonly [Uint8Array, number] | undefined => {
      const contents = this.contents(parentOf(path))
      const row = contents && this.#rowIn(contents, path)
      return contents && row !== undefined ? [marks.get(contents.shard)!, row] : undefined
    }
    return {
      add: (path) => {
        const mark = markOf(path)
        if (mark) mark[0][mark[1]] = 1
        else others.add(path)
      },
      has: (path) => {
        const mark = markOf(path)
        return mark ? mark[0][mark[1]] === 1 : others.has(path)
      },
    }
  }

  #key(path: string): string {
    return this.fold ? this.fold(path) : path
  }

  #checked(path: string, folder: Folder): Entry {
    const cause = this.#listings.get(this.#key(path))?.listing.cause
    return cause === undefined ? folder : { kind: "unreadable", cause }
  }

  #rowIn({ listing }: Contents, path: string): number | undefined {
    let index = this.#indexes.get(listing)
    if (!index) this.#indexes.set(listing, (index = new NameIndex(listing, this.fold)))
    const place = index.find(nameOf(path))
    return place === undefined ? undefined : listing.firstRow + place
  }
}
