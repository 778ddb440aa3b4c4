// A file or folder as it was before a run, made up as a source for the planner.
//
// The first journal from that run on that names a path says what the path held. The bytes are wherever that very file has
// got to since: in a slot of that run or of a later one, or still in the destination, perhaps under another name.
import { type Entry, type Examined, type File, type Folder, isExamined, type Unreadable } from "../model/entry.ts"
import { type ExpectedFile, expectedOf } from "../model/expected.ts"
import { keptPath } from "../model/own-names.ts"
import { allAncestors, isWithin, joinPath, nameOf, parentOf, ROOT } from "../model/path.ts"
import { ScannedTree } from "../model/scanned-tree.ts"
import { ShardBuilder } from "../model/shard.ts"
import { compareTimes, type Precision, type Time } from "../model/time.ts"
import type { JournalEntry, KeptRun } from "./journal.ts"
import { oldPathOf } from "./versions.ts"

/** Where the bytes of a source file really are. */
export interface Origin {
  readonly path: string
  readonly seen: ExpectedFile
}

interface Version {
  readonly entry: Examined
  /** The names and the times that runs may have given it since. */
  readonly names: string[]
  readonly times: Time[]
  /** Its `keptPath`, once a run is found to keep it. */
  kept?: string
}

export interface Present {
  /** A scan of the `folders` that the past needs. */
  readonly tree: ScannedTree
  /** What each of its `keptFiles` really is. */
  readonly kept: ReadonlyMap<string, File | Unreadable>
  /** Stands in for a folder of which nothing is known. */
  readonly plainFolder: Folder
}

export interface PastSource {
  readonly tree: ScannedTree
  /** By the paths of `tree`. */
  readonly origins: ReadonlyMap<string, Origin>
}

const LOST: Unreadable = { kind: "unreadable", cause: "undo does not hold that version" }

const append = <A>(lists: Map<string, A[]>, key: string, item: A): void => {
  if (!lists.get(key)?.push(item)) lists.set(key, [item])
}

export class Past {
  readonly #path: string
  readonly #precision: Precision
  /** `null` for a path that was not there. */
  readonly #versions = new Map<string, Version | null>()
  /** The files that no run is known to keep, by each name that they may have. */
  readonly #sought = new Map<string, Version[]>()

  constructor(path: string, precision: Precision) {
    this.#path = path
    this.#precision = precision
  }

  /** To be given the run in question, and then each later one in turn. */
  add({ run, journal, kept }: KeptRun): void {
    const made: string[] = []
    for (const entry of journal.entries) {
      const path = oldPathOf(entry)
      if (this.#matters(entry.path) && (!entry.before || entry.from !== undefined)) made.push(entry.path)
      if (!entry.before) continue
      if (this.#matters(path) && !this.#versions.has(path)) {
        const version = { entry: entry.before, names: [path], times: [entry.before.time] }
        this.#versions.set(path, version)
        append(this.#sought, path, version)
      }
      const slot = entry.slot !== undefined && kept.has(entry.slot) ? keptPath(run.id, entry.slot) : undefined
      for (const version of this.#sought.get(path) ?? []) this.#follow(version, entry, slot)
    }
    for (const path of made) if (!this.#versions.has(path)) this.#versions.set(path, null)
  }

  keptFiles(): ReadonlyArray<string> {
    return [...this.#versions.values()].flatMap((version) => version?.kept ?? [])
  }

  /** Those of the destination that must be listed. */
  folders(): ReadonlyArray<string> {
    const versions = [...this.#versions.values()].flatMap((version) => version ?? [])
    const folders = versions.flatMap(({ entry, names }) => (entry.kind === "folder" ? names : []))
    return [...new Set([ROOT, ...folders, ...allAncestors([this.#path, ...versions.flatMap(({ names }) => names)])])]
  }

  /**
   * A source that holds only the path, with as much below it as has changed. Under another `name`, it holds that at its
   * top, with all that no run has touched as it is now. Nothing, if the path did not exist.
   */
  source(present: Present, name?: string): PastSource | undefined {
    const known = [...this.#versions].flatMap(([path, version]) => (version ? path : []))
    const below = new Map<string, string[]>()
    for (const path of new Set([this.#path, ...known, ...allAncestors([this.#path, ...known])])) {
      if (path !== ROOT) append(below, parentOf(path), path)
    }
    const [shard, origins] = [new ShardBuilder(), new Map<string, Origin>()]
    const entryFor = (path: string, shown: string): Entry | undefined => {
      const [entry, origin] = this.#find(path, below.has(path), present)
      if (origin) origins.set(shown, origin)
      if (entry?.kind === "folder") pending.push([path, shown])
      return isExamined(entry) ? { ...entry, inode: undefined } : entry
    }
    const pending: Array<readonly [path: string, shown: string]> = []
    const root = name === undefined ? entryFor(ROOT, ROOT) : present.plainFolder
    if (name !== undefined) shard.list(ROOT, [name], () => entryFor(this.#path, name))
    for (const [folder, shown] of pending) {
      const untouched = name === undefined ? [] : (present.tree.children(folder) ?? []).map(([path]) => path)
      const names = new Set([...(below.get(folder) ?? []), ...untouched].map(nameOf))
      shard.list(shown, names, (each) => entryFor(joinPath(folder, each), joinPath(shown, each)))
    }
    const tree = new ScannedTree(root?.kind === "folder" ? root : undefined, [shard.finish()])
    return tree.at(name ?? this.#path) && { tree, origins }
  }

  #matters(path: string): boolean {
    return isWithin(path, this.#path) || isWithin(this.#path, path)
  }

  #isThat({ entry, times }: Version, other: Entry | undefined): other is File {
    if (entry.kind !== "file" || other?.kind !== "file" || entry.size !== other.size) return false
    return times.some((time) => compareTimes(time, other.time, this.#precision) === 0)
  }

  #follow(version: Version, { path, before, after, from, slot }: JournalEntry, kept: string | undefined): void {
    if (version.kept !== undefined || !this.#isThat(version, before)) return
    if (kept !== undefined) version.kept = kept
    if (slot === undefined && after?.time) version.times.push(after.time)
    if (from === undefined || version.names.includes(path)) return
    version.names.push(path)
    append(this.#sought, path, version)
  }

  #find(path: string, leadsOn: boolean, { tree, kept, plainFolder }: Present): readonly [Entry | undefined, Origin?] {
    const version = this.#versions.get(path)
    const now = tree.at(path)
    const originAt = (at: string, file: File): Origin => ({ path: at, seen: expectedOf(file) as ExpectedFile })
    if (version === null) return [undefined]
    // The folders above are only the way there, and stay as they are.
    if (now?.kind === "folder" && !isWithin(path, this.#path)) return [now]
    if (!version && leadsOn) return [now?.kind === "folder" ? now : plainFolder]
    if (!version) return now?.kind === "file" ? [now, originAt(path, now)] : [now]
    const { entry } = version
    if (entry.kind !== "file") return [entry]
    if (version.kept !== undefined) {
      // A program that had the file open may have added to it since it was kept.
      const file = kept.get(version.kept) ?? LOST
      return file.kind === "file" ? [{ ...entry, size: file.size }, originAt(version.kept, file)] : [file]
    }
    const at = version.names.findLast((each) => this.#isThat(version, tree.at(each)))
    return at === undefined ? [LOST] : [entry, originAt(at, tree.at(at) as File)]
  }
}
