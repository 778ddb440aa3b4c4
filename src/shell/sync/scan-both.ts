import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Scope } from "effect/Scope"
import { Filter } from "../../core/sync/filter/filter.ts"
import type { SyncOptions } from "../../core/sync/options.ts"
import { ROOT } from "../../core/sync/path.ts"
import { ROW_WIDTH, type Shard } from "../../core/sync/shard.ts"
import type { CommandError } from "../errors.ts"
import type { Endpoint } from "./endpoint.ts"
import { TreeScan } from "./scanning.ts"

interface Scans<Side> {
  readonly destination: Side
  readonly from: TreeScan
  readonly to: TreeScan
  /** With the ignore files that were found. */
  readonly filter: Filter
}

/** The scan of the source starts at once, while the destination may still be `opening`. */
export const scanBoth = <Side extends { readonly endpoint: Endpoint }, R>(
  source: Side,
  opening: Effect.Effect<Side, CommandError, R>,
  options: SyncOptions,
  onScanned: (entries: number) => void,
): Effect.Effect<Scans<Side>, CommandError, R | Scope> =>
  Effect.gen(function* () {
    const { rules, gitignore, oneFileSystem, xattrs } = options
    const ignoreFiles = new Map<string, string>()
    let [entries, isOpen] = [0, false]
    // Not a word until then, since ssh may be asking for a password.
    const count = ({ rows }: Shard): void => {
      entries += rows.length / ROW_WIDTH
      if (isOpen) onScanned(entries)
    }
    const scanOf = ({ endpoint }: Side, readsIgnoreFiles: boolean): TreeScan =>
      new TreeScan(endpoint, { rules, oneFileSystem, xattrs, readsIgnoreFiles }, ignoreFiles, count)
    const from = scanOf(source, gitignore)
    const opened = yield* Deferred.make<TreeScan>()
    // The destination may be far larger than the source, and its filter may depend on the source's ignore files.
    const follows = !options.delete || gitignore
    const follow = (listed: ReadonlyArray<string>) => Effect.flatMap(opened, (to) => to.visit(listed, false))
    const scanning = yield* Effect.forkScoped(from.visit([ROOT], true, follows ? follow : undefined))

    const destination = yield* opening
    const to = scanOf(destination, false)
    isOpen = true
    yield* Deferred.succeed(opened, to)
    yield* Effect.all([Fiber.join(scanning), follows ? Effect.void : to.visit([ROOT], true)], { concurrency: 2 })
    if (follows && options.delete) yield* to.visit(to.unlisted(), true)
    return { destination, from, to, filter: new Filter(rules, [...ignoreFiles]) }
  })
