// Walks two trees of this machine in step, and lists only the entries that differ and the folders that lead to them.
import { type Agreed, agree, hasRivalSpellings } from "../../../core/sync/model/agreement.ts"
import { inodeNumber } from "../../../core/sync/model/entry.ts"
import { Filter } from "../../../core/sync/filter/filter.ts"
import type { Fold } from "../../../core/sync/model/name-index.ts"
import { joinPath } from "../../../core/sync/model/path.ts"
import { foldOf } from "../../../core/sync/model/traits.ts"
import { closing, type ListedPair, type Stat, type TwinSearch } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import type { Scanned } from "../interface/messages.ts"
import type { InStepRequest, ScannedInStep, ScanRoot } from "../interface/shortcuts.ts"
import { type Found, Lister } from "./lister.ts"
import { orElse, unreadableOf } from "./problems.ts"
import { haveSameBytes } from "./reading.ts"
import type { ScanLimits } from "./scan.ts"
import type { Thread } from "./thread.ts"

type InStepJob = InStepRequest & ScanLimits & Readonly<Record<"source" | "destination", ScanRoot>>

/** On a slow disk, time runs out long before the budget does. */
const MOST_MILLISECONDS = 100
/** The walk is recursive, and leaves what is deeper to another job. */
const MOST_DEPTH = 64
/** Larger files are compared later, in jobs of their own. */
const MOST_COMPARED_BYTES = 1 << 20
const BYTES_AN_ENTRY = 8 << 10

interface FolderPair {
  readonly name: string
  readonly source: Stat
  readonly destination: Stat
}

/** What has been found in one folder. */
class Differences {
  readonly source = new Map<string, Found>()
  readonly destination = new Map<string, Found>()
  readonly agreed: Record<keyof Agreed, number>

  constructor(agreed: Agreed) {
    this.agreed = agreed
  }

  get isEmpty(): boolean {
    return this.source.size + this.destination.size === 0
  }

  add(name: string, source: Found | undefined, destination: Found | undefined): void {
    if (source) this.source.set(name, source)
    if (destination) this.destination.set(name, destination)
  }

  /** Counts a folder that agrees, with all that it holds. */
  absorb({ agreed }: Differences): void {
    this.agreed.unchanged += 1 + agreed.unchanged
    this.agreed.excluded += agreed.excluded
    this.agreed.files += agreed.files
  }
}

class Walk {
  readonly #thread: Thread
  readonly #job: InStepJob
  readonly #fold: Fold | undefined
  /** Missing if it takes more than size, mode, owner and time to show that two files agree. */
  readonly #twinSearch: TwinSearch | undefined
  readonly #source: Lister
  readonly #destination: Lister
  readonly #pending: string[] = []
  readonly #apart: string[] = []
  readonly #began = performance.now()
  #entries = 0
  #bytes = 0

  constructor(thread: Thread, job: InStepJob, filter: Filter, source: Lister, destination: Lister) {
    const { traits, checksum, xattrs, rules, ignoreFiles, readsIgnoreFiles } = job
    const isFiltered = rules.length + ignoreFiles.length > 0 || readsIgnoreFiles
    this.#fold = foldOf(traits)
    const special = [...job.rootInodes, ...job.source.reserved.map(([, inode]) => inode)]
    const search: TwinSearch = {
      reader: job.source.reader?.uid ?? 0,
      excludes: isFiltered ? (folder, name, isFolder) => filter.excludesIn(folder, name, isFolder) : undefined,
      stopsAtDots: readsIgnoreFiles,
      mayDescend: () => traits.refusedNames.length === 0 && !this.#hasDone(1),
      avoided: special.flatMap((inode) => (inode ? Number(BigInt.asIntN(32, BigInt(inodeNumber(inode)))) : [])),
      count: (entries) => void (this.#entries += entries),
      checkpoint: thread.checkpoint,
    }
    this.#twinSearch = checksum || xattrs || this.#fold ? undefined : search
    this.#thread = thread
    this.#job = job
    this.#source = source
    this.#destination = destination
  }

  run(): ScannedInStep {
    for (const path of this.#job.folders) {
      // A folder that is left half done stays listed in memory, so none is begun near the end.
      const found = this.#hasDone(1 / 3) ? void this.#pending.push(path) : this.#visit(path, 0, this.#isForeign(path))
      if (found) this.#list(path, found)
    }
    const resultOf = (lister: Lister): Scanned => {
      const scanned = lister.finish([])
      return { ...scanned, inodes: scanned.inodes.filter(([, inode]) => this.#job.rootInodes.includes(inode)) }
    }
    return {
      source: resultOf(this.#source),
      destination: resultOf(this.#destination),
      pending: this.#pending,
      apart: this.#apart,
      entries: this.#entries,
      work: this.#work(),
      milliseconds: performance.now() - this.#began,
    }
  }

  #isForeign(path: string): boolean {
    const { cursor } = this.#destination
    return attempted(() => this.#destination.isForeign(cursor.folder(path).stat())) ?? true
  }

  #work(): number {
    return this.#entries + this.#bytes / BYTES_AN_ENTRY
  }

  /** Whether it has used that share of its budget or of its time. */
  #hasDone(share: number): boolean {
    const used = Math.max(this.#work() / this.#job.budget, (performance.now() - this.#began) / MOST_MILLISECONDS)
    return this.#entries > 0 && used >= share
  }

  /** Nothing, if the folder is left to another job. `known` is its listing, if the search for twins has made that. */
  #visit(path: string, depth: number, isForeign: boolean, known?: ListedPair): Differences | undefined {
    if (!known && (depth > MOST_DEPTH || this.#hasDone(1))) return void this.#pending.push(path)
    const listed = known ?? orElse(() => this.#listBoth(path, isForeign), unreadableOf)
    if ("cause" in listed || this.#hasRivalSpellings(listed)) return void this.#apart.push(path)
    const { names, otherNames, files, folders, excluded } = listed
    if (Math.max(names.length, otherNames.length) > this.#job.mostNames) return void this.#pending.push(path)
    this.#entries += names.length + otherNames.length

    const found = new Differences({ unchanged: files + folders, excluded, files })
    if (names.length + otherNames.length === 0) return found
    for (const { name, source, destination } of this.#examineBoth(path, listed, found)) {
      const isAcross = this.#source.isForeign(source) || this.#destination.isForeign(destination)
      const below = this.#visit(joinPath(path, name), depth + 1, isAcross, listed.below?.get(name))
      if (below?.isEmpty && !isAcross && this.#foldersAgree(name, source, destination)) found.absorb(below)
      else {
        found.add(name, source, destination)
        if (below) this.#list(joinPath(path, name), below)
      }
    }
    return found
  }

  /** Throws if either folder cannot be listed. A disk below the root may fold names without hyla's knowing. */
  #listBoth(path: string, isForeign: boolean): ListedPair {
    const [source, destination] = [this.#source, this.#destination]
    const search = isForeign ? undefined : this.#twinSearch
    source.obeyRuleFiles(path)
    const quick = search && source.cursor.plainFolder(path)?.listBeside?.(destination.cursor.folder(path), path, search)
    if (quick) return quick
    const names = source.names(path)
    if (source.cursor.isPartial(path)) destination.restrict(path, names)
    return { names, otherNames: destination.names(path), files: 0, folders: 0, excluded: 0 }
  }

  #hasRivalSpellings({ names, otherNames }: ListedPair): boolean {
    return this.#fold !== undefined && hasRivalSpellings([...names, ...otherNames], this.#fold)
  }

  /** Notes what it finds, apart from the names that are folders on both sides. Those it gives back. */
  #examineBoth(path: string, { names, otherNames }: ListedPair, found: Differences): ReadonlyArray<FolderPair> {
    const folders: FolderPair[] = []
    const unmatched = new Set(otherNames)
    for (const name of names) {
      const source = this.#source.examine(path, name)
      const destination = unmatched.delete(name) ? this.#destination.examine(path, name) : undefined
      if (source?.kind === "folder" && destination?.kind === "folder") folders.push({ name, source, destination })
      else this.#compare(path, name, source, destination, found)
    }
    for (const name of unmatched) found.add(name, undefined, this.#destination.examine(path, name))
    return folders
  }

  /** For a name that is not a folder on both sides. */
  #compare(path: string, name: string, source: Found | undefined, destination: Found | undefined, found: Differences) {
    const { traits, checksum, oneFileSystem } = this.#job
    const agrees = source !== undefined && agree(name, source, destination, traits)
    if (agrees && (!checksum || source.kind !== "file" || this.#haveSameBytes(path, name, source.size))) {
      found.agreed.unchanged++
      found.agreed.files++
    } else if (source?.kind === "excluded" && (destination ?? source).kind === "excluded" && !oneFileSystem) {
      // Under -x the guards look for the mounts that were left out.
      found.agreed.excluded++
    } else {
      found.add(name, source, destination)
      if (source?.kind === "folder") this.#apart.push(joinPath(path, name))
    }
  }

  #foldersAgree(name: string, source: Stat, destination: Stat): boolean {
    const { rootInodes, traits } = this.#job
    const isRoot = rootInodes.includes(source.inode) || rootInodes.includes(destination.inode)
    return !isRoot && agree(name, source, destination, traits)
  }

  /** False wherever that is not soon shown. The planner then asks. */
  #haveSameBytes(path: string, name: string, size: number): boolean {
    if (size === 0 || size > MOST_COMPARED_BYTES) return size === 0
    this.#bytes += size
    const open = ({ cursor }: Lister) => {
      const [folder, realName] = cursor.within(path, name)
      return folder.openFile(realName)
    }
    const compare = (): boolean =>
      closing(open(this.#source), (a) =>
        closing(open(this.#destination), (b) => haveSameBytes(this.#thread, a, b, size)),
      )
    return attempted(compare) ?? false
  }

  #list(path: string, { source, destination, agreed }: Differences): void {
    this.#source.list(path, source.keys(), (name) => source.get(name), agreed)
    this.#destination.list(path, destination.keys(), (name) => destination.get(name), agreed)
  }
}

export const scanInStep = (thread: Thread, job: InStepJob): ScannedInStep => {
  const filter = new Filter(job.rules, job.ignoreFiles)
  return closing(new Lister(thread, job.source, { ...job, folderXattrs: false }, filter), (source) =>
    closing(new Lister(thread, job.destination, { ...job, readsIgnoreFiles: false }, filter), (destination) =>
      new Walk(thread, job, filter, source, destination).run(),
    ),
  )
}
