// Scans the two sides of a connection, and gathers all that the planner needs.
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Enqueue } from "effect/Queue"
import type { Scope } from "effect/Scope"
import { Filter } from "../../core/sync/filter/filter.ts"
import { guardAfterScan, mountPointsOf } from "../../core/sync/guards/guards.ts"
import type { SyncOptions } from "../../core/sync/model/options.ts"
import { ROOT } from "../../core/sync/model/path.ts"
import type { PlanInput } from "../../core/sync/model/plan-input.ts"
import { foldOf } from "../../core/sync/model/traits.ts"
import type { CommandError } from "../errors.ts"
import type { Endpoint, EndpointError, Endpoints, Purpose } from "../endpoint/interface/endpoint.ts"
import { phase } from "../phase.ts"
import { type Connection, connect, lockNotices, refuseIf, type Side, type SyncRequest } from "./connect.ts"
import { FolderQueue, type Visit } from "./folder-queue.ts"
import { type Renumbered, withOwnersByName, withOwnersByNumber } from "./owners.ts"
import { TreeScan } from "./tree-scan.ts"

/** Both sides, open and scanned. */
export interface Session {
  readonly source: Side
  readonly destination: Side
  readonly options: SyncOptions
  readonly input: PlanInput
  /** Gives a file of the source the numbers that its owner and group have in `input`. */
  readonly renumber: Renumbered["renumber"]
  /** What a person should be told once, such as owners that could not go by name. */
  readonly notices: ReadonlyArray<string>
}

/** So many entries have been found so far, on the two sides together. */
export interface ScanEvent {
  readonly entries: number
}

export interface ScanSettings {
  /** List also what the two sides agree on, as the check of a saved plan needs. */
  readonly isWhole?: boolean | undefined
  readonly events?: Enqueue<ScanEvent> | undefined
}

type Scanning<A> = Effect.Effect<A, CommandError, Endpoints | Scope>
type Walked = readonly [endpoint: Endpoint, scan: TreeScan]

/** Takes the short cut, where two folders of this machine allow it. Gives the folders that are still to be listed whole. */
const walkInStep = (
  [source, from]: Walked,
  [destination, to]: Walked,
  { checksum }: SyncOptions,
  count: (entries: number) => void,
): Effect.Effect<ReadonlyArray<string>, EndpointError> => {
  const [near, far] = [source.shortcuts, destination.shortcuts]
  const infos = [source.info, destination.info]
  if (!near || !far || infos.some(({ kind }) => kind !== "folder")) return Effect.succeed([ROOT])
  if (near.hasBindMounts || far.hasBindMounts) return Effect.succeed([ROOT])
  const settings = { checksum, traits: destination.info.traits, rootInodes: infos.map(({ lineage }) => lineage.at(-1)) }
  const apart: string[] = []
  const visit: Visit = (folders) =>
    Effect.map(far.scanInStep(near.scanRoot(), { ...from.requestFor(folders), ...settings }), (scanned) => {
      from.add(scanned.source)
      to.add(scanned.destination)
      for (const folder of scanned.apart) apart.push(folder)
      count(scanned.entries)
      return scanned
    })
  return Effect.as(new FolderQueue(far.scanLanes).add([ROOT], visit, true), apart)
}

const listSides = (
  { source, destination: opening, options }: Connection,
  { isWhole, events }: ScanSettings,
): Scanning<{ destination: Side; from: TreeScan; to: TreeScan; filter: Filter }> =>
  Effect.gen(function* () {
    const { rules, gitignore, oneFileSystem, xattrs } = options
    const open = "endpoint" in opening ? opening : undefined
    const ignoreFiles = new Map<string, string>()
    let [total, isOpen] = [0, open !== undefined]
    // Not a word until then, since ssh may be asking for a password.
    const count = (entries: number): void => {
      total += entries
      if (isOpen) events?.unsafeOffer({ entries: total })
    }
    const scanOf = ({ endpoint }: Side, readsIgnoreFiles: boolean): TreeScan =>
      new TreeScan(endpoint, { rules, oneFileSystem, xattrs, readsIgnoreFiles }, ignoreFiles, count)
    const [from, early] = [scanOf(source, gitignore), open && scanOf(open, false)]
    const folders =
      open && early && !isWhole && !options.showSkipped
        ? yield* walkInStep([source.endpoint, from], [open.endpoint, early], options, count)
        : [ROOT]

    const opened = yield* Deferred.make<TreeScan>()
    // The destination may be far larger than the source, and its filter may depend on the source's ignore files.
    const follows = !options.delete || gitignore
    const follow = (listed: ReadonlyArray<string>) => Effect.flatMap(opened, (to) => to.visit(listed, false))
    const scanning = yield* Effect.forkScoped(from.visit(folders, true, follows ? follow : undefined))

    const destination = "endpoint" in opening ? opening : yield* opening
    const to = early ?? scanOf(destination, false)
    isOpen = true
    yield* Deferred.succeed(opened, to)
    yield* Effect.all([Fiber.join(scanning), follows ? Effect.void : to.visit(folders, true)], { concurrency: 2 })
    if (options.delete) yield* to.visit(to.unlisted(), true)
    return { destination, from, to, filter: new Filter(rules, [...ignoreFiles]) }
  })

const scan = (connection: Connection, settings: ScanSettings): Scanning<Session> =>
  Effect.gen(function* () {
    const { source, options } = connection
    const { destination, from, to, filter } = yield* listSides(connection, settings)
    const scanned = from.tree()
    const roots = { source: source.root, destination: destination.root }
    const facts = { filter, source: scanned, inodes: { source: from.inodes(), destination: to.inodes() } }
    yield* refuseIf(guardAfterScan(roots, facts))
    const { traits, account } = destination.root
    const byName = options.owner && traits.owners && !(source.endpoint.shortcuts && destination.endpoint.shortcuts)
    const { tree, renumber, notices } = byName
      ? yield* withOwnersByName(scanned, source.endpoint, destination.endpoint)
      : withOwnersByNumber(scanned)
    const input: PlanInput = {
      source: tree,
      destination: to.tree(foldOf(traits)),
      sourceTraits: source.root.traits,
      traits,
      mountPoints: mountPointsOf(roots, facts),
      account,
      singleFile: source.root.kind === "file",
    }
    return { source, destination, options, input, renumber, notices: [...lockNotices(destination), ...notices] }
  })

export const openSession = (
  request: SyncRequest,
  purpose: Exclude<Purpose, "source">,
  settings: ScanSettings = {},
): Scanning<Session> =>
  Effect.flatMap(phase("connect")(connect(request, purpose)), (connection) => phase("scan")(scan(connection, settings)))
