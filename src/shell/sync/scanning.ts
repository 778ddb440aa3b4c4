// Scans a tree in many calls, which an endpoint may run side by side.
import * as Effect from "effect/Effect"
import { inBatches } from "../../core/sync/batches.ts"
import type { IgnoreFiles } from "../../core/sync/filter/filter.ts"
import { allAncestors } from "../../core/sync/path.ts"
import type { Shard } from "../../core/sync/shard.ts"
import { type Fold, Snapshot } from "../../core/sync/snapshot.ts"
import type { Endpoint, EndpointError } from "./endpoint.ts"
import type { Scanned, ScanRequest } from "./messages.ts"

type Done = Effect.Effect<void, EndpointError>
type Settings = Omit<ScanRequest, "folders" | "descend" | "ignoreFiles">

export class TreeScan {
  readonly results: Scanned[] = []
  readonly #endpoint: Endpoint
  readonly #settings: Settings
  readonly #ignoreFiles: Map<string, string>
  readonly #onShard: (shard: Shard) => void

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
  visit(folders: ReadonlyArray<string>, descend: boolean, follow?: (listed: ReadonlyArray<string>) => Done): Done {
    return Effect.gen(this, function* () {
      if (folders.length === 0 || this.#endpoint.site.kind === "missing") return
      const scanned = yield* this.#endpoint.scan({
        ...this.#settings,
        folders,
        descend,
        ignoreFiles: this.#ignoreFilesFor(folders),
      })
      this.results.push(scanned)
      this.#onShard(scanned.shard)
      for (const [folder, text] of this.#settings.readsIgnoreFiles ? scanned.ignoreFiles : [])
        this.#ignoreFiles.set(folder, text)
      // Folders that are only listed are known to be few, and come out in fewer calls if they stay together.
      const items = Math.ceil(scanned.pending.length / (descend ? this.#endpoint.lanes : 1))
      const rest = inBatches(scanned.pending, { items, bytes: Infinity }).map((batch) =>
        this.visit(batch, descend, follow),
      )
      const followed = follow?.(scanned.shard.listings.map(({ path }) => path)) ?? Effect.void
      yield* Effect.all([...rest, followed], { concurrency: "unbounded", discard: true })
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

  /** Where the other root turned up in this tree, if it did. */
  get otherRoot(): string | undefined {
    return this.results.find(({ otherRoot }) => otherRoot !== undefined)?.otherRoot
  }

  #ignoreFilesFor(folders: ReadonlyArray<string>): IgnoreFiles {
    if (this.#ignoreFiles.size === 0) return []
    return [...new Set([...folders, ...allAncestors(folders)])].flatMap((folder) => {
      const text = this.#ignoreFiles.get(folder)
      return text === undefined ? [] : [[folder, text] as const]
    })
  }
}
