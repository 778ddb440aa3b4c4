// Scans a tree in many calls, which an endpoint may run side by side.
import * as Effect from "effect/Effect"
import type { IgnoreFiles } from "../../core/sync/filter/filter.ts"
import { allAncestors } from "../../core/sync/path.ts"
import type { Shard } from "../../core/sync/shard.ts"
import { type Fold, Snapshot } from "../../core/sync/snapshot.ts"
import type { Endpoint, EndpointError } from "./endpoint.ts"
import type { Scanned, ScanRequest } from "./messages.ts"

type Done = Effect.Effect<void, EndpointError>
type Follow = (listed: ReadonlyArray<string>) => Done
type Settings = Omit<ScanRequest, "folders" | "descend" | "ignoreFiles">

const FOLDERS_A_CALL = 500

export class TreeScan {
  readonly results: Scanned[] = []
  readonly #endpoint: Endpoint
  readonly #settings: Settings
  readonly #ignoreFiles: Map<string, string>
  readonly #onShard: (shard: Shard) => void
  readonly #waiting: string[] = []
  #inFlight = 0

  /** `ignoreFiles` is shared by the two sides: the source's scan fills it, and both obey it. */
  constructor(
    endpoint: Endpoint,
    settings: Settings,
    ignoreFiles = new Map<string, string>(),
    onShard: (shard: Shard) => void = () => {},
  ) {
    this.#endpoint = endpoint
    this.#settings = settings
    this.#ignoreFiles = ignoreFiles
    this.#onShard = onShard
  }

  /** Lists the folders, and all below them if it is to `descend`. `follow` hears of each folder that was listed. */
  visit(folders: ReadonlyArray<string>, descend: boolean, follow?: Follow): Done {
    return Effect.suspend(() => {
      const { site, lanes } = this.#endpoint
      for (const folder of site.kind === "missing" ? [] : folders.toReversed()) this.#waiting.push(folder)
      const calls: Done[] = []
      for (; this.#inFlight < lanes && this.#waiting.length > 0; this.#inFlight++) {
        // Where it descends, any folder may turn out to be most of the tree, so they are spread over the free lanes.
        const share = Math.ceil(this.#waiting.length / (descend ? lanes - this.#inFlight : 1))
        calls.push(this.#call(this.#waiting.splice(-Math.min(share, FOLDERS_A_CALL)).reverse(), descend, follow))
      }
      return Effect.all(calls, { concurrency: "unbounded", discard: true })
    })
  }

  /** The folders that were found and not listed. */
  unlisted(): ReadonlyArray<string> {
    const snapshot = this.snapshot()
    return this.results
      .flatMap(({ shard }) => shard.listings)
      .flatMap(({ path }) => snapshot.children(path) ?? [])
      .flatMap(([path, { kind }]) => (kind === "folder" && !snapshot.contents(path) ? path : []))
  }

  snapshot(fold?: Fold): Snapshot {
    return new Snapshot(
      this.results.find(({ root }) => root)?.root,
      this.results.map(({ shard }) => shard),
      fold,
    )
  }

  /** Where the folder of this inode turned up in the tree, if it did. */
  pathOf(wanted: string | null | undefined): string | undefined {
    return this.results.flatMap(({ inodes }) => inodes).find(([, inode]) => inode === wanted)?.[0]
  }

  /** Whichever call ends takes on what is waiting, so the scan is over when the last one has. */
  #call(folders: ReadonlyArray<string>, descend: boolean, follow: Follow | undefined): Done {
    const request = { ...this.#settings, folders, descend, ignoreFiles: this.#ignoreFilesFor(folders) }
    return Effect.flatMap(this.#endpoint.scan(request), (scanned) => {
      const { shard, pending, ignoreFiles } = scanned
      this.#inFlight--
      this.results.push(scanned)
      this.#onShard(shard)
      for (const [folder, text] of this.#settings.readsIgnoreFiles ? ignoreFiles : [])
        this.#ignoreFiles.set(folder, text)
      const rest = this.visit(pending, descend, follow)
      return follow ? Effect.zipLeft(rest, follow(shard.listings.map(({ path }) => path)), { concurrent: true }) : rest
    })
  }

  #ignoreFilesFor(folders: ReadonlyArray<string>): IgnoreFiles {
    if (this.#ignoreFiles.size === 0) return []
    return [...new Set([...folders, ...allAncestors(folders)])].flatMap((folder) => {
      const text = this.#ignoreFiles.get(folder)
      return text === undefined ? [] : [[folder, text] as const]
    })
  }
}
