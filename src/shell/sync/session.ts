// Opens both sides and scans them.
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { type Address, formatAddress, problemWithAddress } from "../../core/sync/address.ts"
import { Filter } from "../../core/sync/filter/filter.ts"
import * as Guard from "../../core/sync/guards/roots.ts"
import type { SyncOptions } from "../../core/sync/options.ts"
import { ancestorsOf, ROOT } from "../../core/sync/path.ts"
import { ROW_WIDTH, type Shard } from "../../core/sync/shard.ts"
import type { Survey } from "../../core/sync/survey.ts"
import { foldOf } from "../../core/sync/traits.ts"
import { type CommandError, Refused, UsageError } from "../errors.ts"
import { type Endpoint, Endpoints, type Purpose } from "./endpoint.ts"
import { withOwnersByName } from "./owners.ts"
import { TreeScan } from "./scanning.ts"

export interface Job {
  readonly source: Address
  readonly destination: Address
  readonly options: SyncOptions
}

export interface Side {
  readonly endpoint: Endpoint
  readonly root: Guard.Root
  /** Absolute, with its host. */
  readonly address: string
}

/** Both sides, open and scanned. */
export interface Session {
  readonly source: Side
  readonly destination: Side
  readonly options: SyncOptions
  readonly survey: Survey
}

export const refuseIf = (message: string | undefined): Effect.Effect<void, Refused> =>
  message === undefined ? Effect.void : Effect.fail(new Refused({ message }))

const wrongIf = (message: string | undefined): Effect.Effect<void, UsageError> =>
  message === undefined ? Effect.void : Effect.fail(new UsageError({ message }))

export const openSide = (address: Address, purpose: Purpose): Effect.Effect<Side, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    yield* wrongIf(problemWithAddress(address))
    const endpoint = yield* (yield* Endpoints).open(address, purpose)
    const { site } = endpoint
    return {
      endpoint,
      root: { ...site, label: formatAddress(address) },
      address: formatAddress({ ...address, path: site.path }),
    }
  })

const misuseOfFile = (source: Guard.Root, { kind, label }: Guard.Root, job: Job): string | undefined => {
  if (source.kind !== "file") return undefined
  if (job.options.delete) return `${source.label} is a file, and --delete needs a folder as the source`
  return kind === "folder" || (kind === "missing" && job.destination.path.endsWith("/"))
    ? undefined
    : `a file goes into a folder under its own name, and ${label} is no folder; to make it one, end it with /`
}

const scanBoth = (source: Side, destination: Side, options: SyncOptions, onScanned: (entries: number) => void) =>
  Effect.gen(function* () {
    const { rules, gitignore, oneFileSystem, xattrs } = options
    const isNear = source.root.machine === destination.root.machine && source.root.kind === "folder"
    const ignoreFiles = new Map<string, string>()
    const scanOf = ({ endpoint }: Side, other: Side, readsIgnoreFiles: boolean): TreeScan => {
      const otherRoot = (isNear && other.root.lineage.at(-1)) || undefined
      const settings = { rules, oneFileSystem, xattrs, readsIgnoreFiles, otherRoot }
      return new TreeScan(endpoint, settings, ignoreFiles, (shard: Shard) => onScanned(shard.rows.length / ROW_WIDTH))
    }
    const [from, to] = [scanOf(source, destination, gitignore), scanOf(destination, source, false)]
    if (options.delete && !gitignore) {
      yield* Effect.all([from.visit([ROOT], true), to.visit([ROOT], true)], { concurrency: 2 })
    } else {
      // The destination may be far larger than the source, and its filter may depend on the source's ignore files.
      yield* from.visit([ROOT], true, (listed) => to.visit(listed, false))
      if (options.delete) yield* to.visit(to.unlisted(), true)
    }
    return { from, to, filter: new Filter(rules, [...ignoreFiles]) }
  })

export const openSession = (
  job: Job,
  purpose: Exclude<Purpose, "source">,
  onScanned: (entries: number) => void = () => {},
): Effect.Effect<Session, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    const { options } = job
    const bothRemote = job.source.host !== undefined && job.destination.host !== undefined
    yield* wrongIf(bothRemote ? "only one side can be remote; run hyla on one of the two hosts" : undefined)
    const source = yield* openSide(job.source, "source")
    yield* refuseIf(Guard.unusableSource(source.root))
    const destination = yield* openSide(job.destination, purpose)
    if (destination.root.cause === undefined) yield* wrongIf(misuseOfFile(source.root, destination.root, job))
    yield* refuseIf(Guard.unusableDestination(destination.root))
    // Ignore files and mounts are known only after the scan, so they get the benefit of the doubt until then.
    const byRules = new Filter(options.rules, [])
    const mayHide = options.gitignore || options.oneFileSystem
    yield* refuseIf(Guard.overlap(source.root, destination.root, (path) => mayHide || byRules.hides(path)))

    const { from, to, filter } = yield* scanBoth(source, destination, options, onScanned)
    const scanned = from.snapshot()
    const isHidden = (path: string): boolean =>
      filter.hides(path) || [path, ...ancestorsOf(path)].some((each) => scanned.at(each)?.kind === "excluded")
    yield* refuseIf(
      Guard.overlap(source.root, destination.root, isHidden) ??
        (from.otherRoot && Guard.insideSource(source.root, destination.root, from.otherRoot)) ??
        (to.otherRoot && Guard.insideDestination(source.root, destination.root)),
    )
    const { traits, account } = destination.root
    const byName = options.owner && traits.posix && (job.source.host ?? job.destination.host) !== undefined
    const survey: Survey = {
      source: byName ? yield* withOwnersByName(scanned, source.endpoint, destination.endpoint) : scanned,
      destination: to.snapshot(foldOf(traits)),
      sourceTraits: source.root.traits,
      traits,
      account,
      singleFile: source.root.kind === "file",
    }
    return { source, destination, options, survey }
  })
