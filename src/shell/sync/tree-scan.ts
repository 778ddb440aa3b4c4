// Scans a tree in many calls, which an endpoint may run side by side.
import * as Effect from "effect/Effect"
import type { MergeFile } from "../../core/sync/filter/rule-list.ts"
import type { Fold } from "../../core/sync/model/name-index.ts"
import { allAncestors } from "../../core/sync/model/path.ts"
import { type Listing, namesOf, narrowed, ROW_WIDTH, type Shard } from "../../core/sync/model/shard.ts"
import { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import { foldOf } from "../../core/sync/model/traits.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import { FolderQueue, type Visit } from "../endpoint/workers/folder-queue.ts"
import type { Scanned, ScanRequest } from "../endpoint/interface/messages.ts"

type Done = Effect.Effect<void, EndpointError>
type Follow = (listed: ReadonlyArray<Listing>) => Done
type Settings = Omit<ScanRequest, "folders" | "descend" | "ignoreFiles" | "mergeFiles" | "only" | "through">

export class TreeScan {
  readonly #results: Scanned[] = []
  readonly #endpoint: Endpoint
  readonly #settings: Settings
  readonly #ignoreFiles: Map<string, string>
  readonly #mergeFiles = new Map<string, MergeFile[]>()
  readonly #only = new Map<string, ReadonlyArray<string>>()
  readonly #through = new Map<string, ReadonlyArray<string>>()
  readonly #onListed: (entries: number) => void
  readonly #queue: FolderQueue

  /** `ignoreFiles` is shared by the two sides: the source's scan fills it, and both obey it. */
  constructor(
    endpoint: Endpoint,
    settings: Settings,
    ignoreFiles = new Map<string, string>(),
    onListed: (entries: number) => void = () => {},
  ) {
    this.#endpoint = endpoint
    this.#settings = settings
    this.#ignoreFiles = ignoreFiles
    this.#onListed = onListed
    this.#queue = new FolderQueue(() => endpoint.lanes)
  }

  /** Lists the folders, and all below them if it is to `descend`. `follow` hears of each folder that was listed. */
  visit(folders: ReadonlyArray<string>, descend: boolean, follow?: Follow): Done {
    const visit: Visit<EndpointError> = (some) =>
      Effect.map(this.#endpoint.scan({ ...this.requestFor(some), descend }), (scanned) => {
        const { shard, pending } = scanned
        this.add(scanned)
        this.#onListed(shard.rows.length / ROW_WIDTH)
        return { pending, meanwhile: follow?.(shard.listings) }
      })
    const isMissing = this.#endpoint.info.kind === "missing" && this.#settings.earlier === undefined
    return isMissing ? Effect.void : this.#queue.add(folders, visit, descend)
  }

  /** Lists these folders and no others, and gives the folders in them. Where `through` gives names, no others are looked at. */
  level(
    folders: ReadonlyArray<string>,
    through: (folder: string) => Iterable<string> | undefined,
  ): Effect.Effect<ReadonlyArray<string>, EndpointError> {
    return Effect.suspend(() => {
      const before = this.#results.length
      for (const folder of folders) {
        const names = through(folder)
        if (names) this.#through.set(folder, [...names])
      }
      const shards = (): ReadonlyArray<Shard> => this.#results.slice(before).map(({ shard }) => shard)
      return Effect.map(this.visit(folders, false), () => [...new ScannedTree(undefined, shards()).pathsOf("folder")])
    })
  }

  /** Lists the folders that the source has listed. Where that has only some names, it looks at no others. */
  follow(listed: ReadonlyArray<Listing>): Done {
    for (const listing of listed) if (listing.isPartial) this.#only.set(listing.path, namesOf(listing))
    return this.visit(
      listed.map(({ path }) => path),
      false,
    )
  }

  requestFor(folders: ReadonlyArray<string>): Omit<ScanRequest, "descend"> {
    const above =
      this.#ignoreFiles.size + this.#mergeFiles.size > 0 ? [...new Set([...folders, ...allAncestors(folders)])] : []
    const entriesOf = <A>(paths: ReadonlyArray<string>, values: ReadonlyMap<string, A>) =>
      paths.flatMap((path) => (values.has(path) ? [[path, values.get(path)!] as const] : []))
    return {
      ...this.#settings,
      folders,
      ignoreFiles: entriesOf(above, this.#ignoreFiles),
      ...(this.#mergeFiles.size > 0 && { mergeFiles: above.flatMap((path) => this.#mergeFiles.get(path) ?? []) }),
      ...(this.#through.size > 0 && { through: entriesOf(folders, this.#through) }),
      ...(this.#only.size > 0 && { only: entriesOf(folders, this.#only) }),
    }
  }

  add(scanned: Scanned): void {
    this.#results.push({ ...scanned, shard: narrowed(scanned.shard), pending: [] })
    for (const file of scanned.mergeFiles ?? []) {
      if (!this.#mergeFiles.get(file.folder)?.push(file)) this.#mergeFiles.set(file.folder, [file])
    }
    if (!this.#settings.readsIgnoreFiles) return
    for (const [folder, text] of scanned.ignoreFiles) this.#ignoreFiles.set(folder, text)
  }

  /** The folders that were found and not listed. */
  unlisted(): ReadonlyArray<string> {
    const shards = this.#results.map(({ shard }) => shard)
    const listed = new Set(shards.flatMap(({ listings }) => listings.map(({ path }) => path)))
    return [...this.tree().pathsOf("folder")].filter((path) => !listed.has(path))
  }

  tree(fold?: Fold): ScannedTree {
    return new ScannedTree(
      this.#results.find(({ root }) => root)?.root,
      this.#results.map(({ shard }) => shard),
      fold,
    )
  }

  /** Of the folders that were listed. */
  inodes(): Scanned["inodes"] {
    return this.#results.flatMap(({ inodes }) => inodes)
  }

  mergeFiles(): ReadonlyArray<MergeFile> {
    return [...this.#mergeFiles.values()].flat()
  }

  /** In the order in which they were listed. */
  listings(): ReadonlyArray<Listing> {
    return this.#results.flatMap(({ shard }) => shard.listings)
  }
}

/** Lists just these folders, and all that is below the `subtrees`, with no filter. */
export const listFolders = (
  endpoint: Endpoint,
  folders: ReadonlyArray<string>,
  xattrs: boolean,
  subtrees: ReadonlyArray<string> = [],
): Effect.Effect<ScannedTree, EndpointError> => {
  const scan = new TreeScan(endpoint, { rules: [], readsIgnoreFiles: false, oneFileSystem: false, xattrs })
  return Effect.map(Effect.zipRight(scan.visit(folders, false), scan.visit(subtrees, true)), () =>
    scan.tree(foldOf(endpoint.info.traits)),
  )
}
