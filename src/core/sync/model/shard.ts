// A scan's results are packed into one array of numbers, which moves between threads without being copied and
// holds a million entries in 28 or 56 MB. Objects are made for one folder at a time, when they are needed.
import type { Agreed } from "./agreement.ts"
import { type Entry, isExamined, type Xattrs } from "./entry.ts"

export interface Listing {
  readonly path: string
  /** Sorted, and joined with `/`, the one character that no name holds. Each has a row. */
  readonly names: string
  readonly firstRow: number
  /** Why it could not be listed. */
  readonly cause?: string | undefined
  /** Set if it holds only the names that differ from the other side's. */
  readonly agreed?: Agreed | undefined
  /** It holds only the names that were asked for, so it says nothing of any other. */
  readonly isPartial?: boolean | undefined
}

/** What few entries have. */
export interface Extra {
  /** A symlink's target, or why the entry is unreadable. */
  readonly text?: string | undefined
  readonly inode?: string | undefined
  readonly changed?: number | undefined
  readonly xattrs?: Xattrs | undefined
}

/** Some folders of a tree, with their entries. */
export interface Shard {
  readonly listings: ReadonlyArray<Listing>
  readonly rows: Float64Array | Uint32Array
  /** By row. */
  readonly extras: Readonly<Record<string, Extra>>
  /** The folders among the entries that are on another file system than the root. */
  readonly foreign: ReadonlyArray<string>
}

const KINDS = ["file", "folder", "symlink", "special", "unreadable", "excluded", "reserved", "leftover"] as const
const NO_EXTRA: Extra = {}
const MODES = 0o10000
const [KIND_AND_MODE, UID, GID, SECONDS, NANOS, SIZE, ALLOCATED] = [0, 1, 2, 3, 4, 5, 6]
export const ROW_WIDTH = 7

export const namesOf = ({ names }: Listing): ReadonlyArray<string> => (names === "" ? [] : names.split("/"))

export const kindAt = ({ rows }: Shard, row: number): Entry["kind"] =>
  KINDS[Math.floor(rows[row * ROW_WIDTH + KIND_AND_MODE]! / MODES)] ?? "unreadable"

export const sizeAt = ({ rows }: Shard, row: number): number => rows[row * ROW_WIDTH + SIZE]!

export const isSparseAt = ({ rows }: Shard, row: number): boolean =>
  rows[row * ROW_WIDTH + ALLOCATED]! < rows[row * ROW_WIDTH + SIZE]!

export const entryAt = (shard: Shard, row: number): Entry => {
  const kind = kindAt(shard, row)
  const { text = "", inode, changed, xattrs } = shard.extras[row] ?? NO_EXTRA
  if (kind === "unreadable") return { kind, cause: text }
  if (kind === "excluded" || kind === "reserved" || kind === "leftover") return { kind }
  const { rows } = shard
  const at = row * ROW_WIDTH
  const mode = rows[at + KIND_AND_MODE]! & (MODES - 1)
  const uid = rows[at + UID]! >>> 0
  const gid = rows[at + GID]! >>> 0
  const time = [rows[at + SECONDS]!, rows[at + NANOS]! | 0] as const
  if (kind === "file") {
    const [size, allocated] = [rows[at + SIZE]!, rows[at + ALLOCATED]!]
    return { kind, mode, uid, gid, time, xattrs, inode, changed, size, allocated }
  }
  return kind === "symlink"
    ? { kind, mode, uid, gid, time, xattrs, inode, target: text }
    : { kind, mode, uid, gid, time, xattrs, inode }
}

/** The size of two plain files that agree in everything, told without making an object. Otherwise nothing. */
export const sizeOfTwins = (a: Shard, rowA: number, b: Shard, rowB: number): number | undefined => {
  for (let column = 0; column < ALLOCATED; column++) {
    if (a.rows[rowA * ROW_WIDTH + column] !== b.rows[rowB * ROW_WIDTH + column]) return undefined
  }
  const isPlain = kindAt(a, rowA) === "file" && a.extras[rowA] === undefined && b.extras[rowB] === undefined
  return isPlain ? a.rows[rowA * ROW_WIDTH + SIZE] : undefined
}

/** The numbers of the users and the groups that own its entries, added to those that are `known`. */
export const noteOwners = ({ rows }: Shard, known: Record<"uids" | "gids", Set<number>>): void => {
  for (let at = 0; at < rows.length; at += ROW_WIDTH) {
    known.uids.add(rows[at + UID]!)
    known.gids.add(rows[at + GID]!)
  }
}

/** The shard with other numbers for its users and groups. */
export const mapOwners = (shard: Shard, user: (uid: number) => number, group: (gid: number) => number): Shard => {
  const rows = shard.rows.slice()
  for (let at = 0; at < rows.length; at += ROW_WIDTH) {
    rows[at + UID] = user(rows[at + UID]!)
    rows[at + GID] = group(rows[at + GID]!)
  }
  return { ...shard, rows }
}

/** The shard in half the memory, unless it has a file over 4 GB or a time outside 1970 to 2106. It is only to be kept. */
export const narrowed = (shard: Shard): Shard => {
  const { rows } = shard
  for (let at = 0; at < rows.length; at++) if (rows[at]! >>> 0 !== rows[at]) return shard
  return { ...shard, rows: new Uint32Array(rows) }
}

export class ShardBuilder {
  readonly foreign: string[] = []
  readonly #listings: Listing[] = []
  readonly #extras: Record<number, Extra> = {}
  #rows = new Float64Array(ROW_WIDTH * 64)
  #size = 0

  /** How many entries it holds. */
  get size(): number {
    return this.#size
  }

  /** Adds a folder. `examine` is called once for each name, and gives nothing for one that has gone. */
  list(
    path: string,
    names: Iterable<string>,
    examine: (name: string) => Entry | undefined,
    agreed?: Agreed,
    isPartial?: boolean,
  ): void {
    const firstRow = this.#size
    const present = [...names].sort().filter((name) => this.#add(examine(name)))
    this.#listings.push({
      path,
      names: present.join("/"),
      firstRow,
      ...(agreed && { agreed }),
      ...(isPartial && { isPartial }),
    })
  }

  cannotList(path: string, cause: string): void {
    this.#listings.push({ path, names: "", firstRow: this.#size, cause })
  }

  finish(): Shard {
    const rows = this.#rows.slice(0, this.#size * ROW_WIDTH)
    return { listings: this.#listings, rows, extras: this.#extras, foreign: this.foreign }
  }

  #add(entry: Entry | undefined): boolean {
    if (!entry) return false
    const row = this.#size++
    const at = row * ROW_WIDTH
    if (at === this.#rows.length) {
      const larger = new Float64Array(at * 2)
      larger.set(this.#rows)
      this.#rows = larger
    }
    const rows = this.#rows
    rows[at + KIND_AND_MODE] = KINDS.indexOf(entry.kind) * MODES
    if (entry.kind === "unreadable") this.#extras[row] = { text: entry.cause }
    if (!isExamined(entry)) return true
    rows[at + KIND_AND_MODE]! += entry.mode
    rows[at + UID] = entry.uid
    rows[at + GID] = entry.gid
    rows[at + SECONDS] = entry.time[0]
    rows[at + NANOS] = entry.time[1]
    if (entry.kind === "file") {
      rows[at + SIZE] = entry.size
      rows[at + ALLOCATED] = entry.allocated
    } else if (entry.kind === "folder") rows[at + SIZE] = rows[at + ALLOCATED] = entry.size ?? 0
    const text = entry.kind === "symlink" ? entry.target : undefined
    const inode = entry.kind === "folder" ? undefined : entry.inode
    if (text !== undefined || inode !== undefined || entry.xattrs) {
      this.#extras[row] = {
        text,
        inode,
        changed: inode === undefined ? undefined : entry.changed,
        xattrs: entry.xattrs,
      }
    }
    return true
  }
}
