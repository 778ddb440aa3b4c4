// What a scan makes of the names in one side's folders.
import type { Agreed } from "../../../core/sync/model/agreement.ts"
import { type Entry, type Folder, isHiddenTarget, VANISHED } from "../../../core/sync/model/entry.ts"
import { Filter } from "../../../core/sync/filter/filter.ts"
import { IGNORE_FILE } from "../../../core/sync/filter/gitignore.ts"
import type { MergeFile } from "../../../core/sync/filter/rule-list.ts"
import { isLeftover, isReserved } from "../../../core/sync/model/own-names.ts"
import { joinPath, ROOT } from "../../../core/sync/model/path.ts"
import { ShardBuilder } from "../../../core/sync/model/shard.ts"
import type { Account } from "../../../core/sync/model/traits.ts"
import { readerOf } from "../../disk/composed.ts"
import type { Reader } from "../../disk/cursor.ts"
import { closing, type Stat } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import { systemError } from "../../process/system-error.ts"
import type { Scanned, ScanRequest } from "../interface/messages.ts"
import type { ScanRoot } from "../interface/shortcuts.ts"
import { ownXattrsOf } from "./attributes.ts"
import { unreadableOf } from "./problems.ts"
import { readIgnoreFile, readMergeFiles } from "./rule-files.ts"
import type { Thread } from "./thread.ts"

/** An entry that could be examined is a whole `Stat`. */
export type Found = Stat | Exclude<Entry, { readonly mode: number }>

type Settings = Pick<
  ScanRequest,
  "folders" | "rules" | "readsIgnoreFiles" | "oneFileSystem" | "xattrs" | "folderXattrs"
>

/** Whether the mode alone shows that the file can be read, which spares nearly every file a call. */
const isPlainlyReadable = ({ mode, uid }: Stat, reader: Account): boolean =>
  reader.uid === 0 || (mode & (uid === reader.uid ? 0o400 : 0o004)) !== 0

export class Lister {
  readonly cursor: Reader
  readonly shard: ShardBuilder = new ShardBuilder()
  readonly #thread: Thread
  readonly #side: ScanRoot
  readonly #settings: Settings
  readonly #filter: Filter
  #bareFilter: Filter | undefined
  readonly #root: Stat
  readonly #device: number
  readonly #ignoreFiles: Array<readonly [string, string]> = []
  readonly #hasMergeRules: boolean
  readonly #mergeFiles: MergeFile[] = []
  readonly #chosen = new Map<string, ReadonlyArray<string>>()
  readonly #inodes: Array<readonly [string, string]> = []

  constructor(thread: Thread, side: ScanRoot, settings: Settings, filter: Filter) {
    this.#thread = thread
    this.#side = side
    this.#settings = settings
    this.#filter = filter
    this.#hasMergeRules = settings.rules.some(({ merge }) => merge)
    this.cursor = readerOf(thread.disk, side.base)
    try {
      this.#root = this.cursor.root.stat()
      this.#device = side.device ?? this.#root.device
    } catch (error) {
      this.cursor.close()
      throw error
    }
  }

  /** To be called before anything in the folder is examined. Throws if it has one that cannot be read. */
  obeyRuleFiles(path: string): void {
    const { file, folder, spelling } = this.#side.base
    if (this.#hasMergeRules)
      this.#mergeFiles.push(
        ...readMergeFiles(
          this.#thread.disk,
          { reader: this.cursor, root: spelling ?? folder },
          path,
          this.#filter.rules,
        ),
      )
    if (!this.#settings.readsIgnoreFiles || (file && file.name !== IGNORE_FILE)) return
    const rules = readIgnoreFile(this.cursor.folder(path))
    if (rules === undefined) return
    this.#filter.addIgnoreFile(path, rules)
    this.#ignoreFiles.push([path, rules])
  }

  /** From now on only these names of the folder are looked at, and whatever hyla has left there. No filter hides them. */
  restrict(path: string, names: ReadonlyArray<string>): void {
    this.#chosen.set(path, names)
  }

  /** Throws if the folder cannot be listed. */
  names(path: string): ReadonlyArray<string> {
    const chosen = this.#chosen.get(path)
    if (!chosen) return this.cursor.names(path)
    const folder = this.cursor.folder(path)
    return [...new Set([...chosen, ...(attempted(() => folder.list()) ?? []).filter(isLeftover)])]
  }

  /** Nothing, if the name has gone since it was listed. */
  examine(path: string, name: string): Found | undefined {
    this.#thread.checkpoint()
    try {
      return this.#classify(path, name)
    } catch (error) {
      const entry = unreadableOf(error)
      if (entry.cause === VANISHED) return undefined
      // A symlink that is left out need not lead anywhere.
      const isLeftOut = this.#side.base.layout && [false, true].some((isFolder) => this.#excludes(path, name, isFolder))
      return isLeftOut ? { kind: "excluded" } : entry
    }
  }

  /** Whether the folder is on another file system than the root. */
  isForeign(folder: Stat): boolean {
    return folder.device !== this.#device
  }

  /** Adds a folder to the result, with what `entryOf` gives for each name. Returns the folders among those. */
  list(
    path: string,
    names: Iterable<string>,
    entryOf: (name: string) => Found | undefined,
    agreed?: Agreed,
    isPartial?: boolean,
  ): string[] {
    const folders: string[] = []
    const note = (name: string): Found | undefined => {
      const entry = entryOf(name)
      if (entry?.kind !== "folder") return entry
      const inner = joinPath(path, name)
      folders.push(inner)
      if (this.isForeign(entry)) this.shard.foreign.push(inner)
      if (entry.inode !== undefined) this.#inodes.push([inner, entry.inode])
      return entry
    }
    this.shard.list(path, names, note, agreed, isPartial ?? this.cursor.isPartial(path))
    return folders
  }

  /** Adds a folder with no more than those of the names that are folders. */
  listFolders(path: string, names: ReadonlyArray<string>): string[] {
    const ifFolder = (entry: Found | undefined): Found | undefined => (entry?.kind === "folder" ? entry : undefined)
    return this.list(path, names, (name) => ifFolder(this.examine(path, name)), undefined, true)
  }

  finish(pending: ReadonlyArray<string>): Scanned {
    const { folders, xattrs, folderXattrs } = this.#settings
    const { mode, uid, gid, time } = this.#root
    const size = this.#side.base.layout && (this.#root as Folder).size
    return {
      shard: this.shard.finish(),
      root: folders.includes(ROOT)
        ? {
            kind: "folder",
            mode,
            uid,
            gid,
            time,
            size,
            xattrs: xattrs ? this.cursor.root.xattrs() : folderXattrs ? ownXattrsOf(this.cursor.root) : undefined,
          }
        : undefined,
      pending,
      ignoreFiles: this.#ignoreFiles,
      mergeFiles: this.#hasMergeRules ? this.#mergeFiles : undefined,
      inodes: this.#inodes,
    }
  }

  close(): void {
    this.cursor.close()
  }

  #excludes(path: string, name: string, isFolder: boolean): boolean {
    const isNamed = this.#hasMergeRules && path === ROOT && this.cursor.isPartial(path)
    // As in rsync, no merge file bears on the sources themselves.
    const filter = isNamed ? (this.#bareFilter ??= new Filter(this.#settings.rules, [])) : this.#filter
    return filter.excludesIn(path, name, isFolder) && !this.#chosen.has(path) && !this.cursor.isUnfiltered(path, name)
  }

  #classify(path: string, name: string): Found | undefined {
    const { reserved, reader } = this.#side
    const [folder, realName] = this.cursor.within(path, name)
    const stat = folder.examine(realName)
    if (!stat) return undefined
    const isFolder = stat.kind === "folder"
    if (isReserved(name) || (isFolder && reserved.some(([own, inode]) => inode === stat.inode && own === name))) {
      return { kind: "reserved" }
    }
    if (!isFolder && isLeftover(name)) return { kind: "leftover" }
    if (this.#excludes(path, name, isFolder)) return { kind: "excluded" }
    if (isFolder && this.#settings.oneFileSystem && this.isForeign(stat)) return { kind: "excluded" }
    if (reader && stat.kind === "file" && !isPlainlyReadable(stat, reader) && !folder.canRead(realName)) {
      throw systemError("EACCES")
    }
    if (reader && stat.kind === "symlink" && isHiddenTarget(stat.target)) throw systemError("EPERM")
    if (!this.#settings.xattrs) {
      const own =
        isFolder && this.#settings.folderXattrs && attempted(() => closing(folder.hold(realName), ownXattrsOf))
      return own ? { ...stat, xattrs: own } : stat
    }
    return { ...stat, xattrs: closing(folder.hold(realName), (handle) => handle.xattrs()) }
  }
}
