// Lists the source, and as much of the destination and of earlier copies as the plan can depend on.
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Enqueue } from "effect/Queue"
import type { Scope } from "effect/Scope"
import { Filter } from "../../core/sync/filter/filter.ts"
import { destinationView, type MergeFile, sidesDiffer } from "../../core/sync/filter/rule-list.ts"
import { mayChangeTwins } from "../../core/sync/model/agreement.ts"
import { isExamined } from "../../core/sync/model/entry.ts"
import type { SyncOptions } from "../../core/sync/model/options.ts"
import { joinPath, ROOT } from "../../core/sync/model/path.ts"
import type { PlanInput } from "../../core/sync/model/plan-input.ts"
import type { Listing } from "../../core/sync/model/shard.ts"
import { foldOf } from "../../core/sync/model/traits.ts"
import { EVERYWHERE, widened } from "../../core/sync/watch/area.ts"
import type { CommandError } from "../errors.ts"
import type { Endpoint, EndpointError, Endpoints } from "../endpoint/interface/endpoint.ts"
import { describeError, systemError } from "../process/system-error.ts"
import { type Compared, comparePrints, startPrinting } from "./compare-prints.ts"
import type { Connection, Side } from "./connect.ts"
import { FolderQueue, type Visit } from "../endpoint/workers/folder-queue.ts"
import { type AreaSettings, listArea } from "./list-area.ts"
import { TreeScan } from "./tree-scan.ts"

/** So many entries have been found so far, on the two sides together. */
export interface ScanEvent {
  readonly entries: number
}

export interface ScanSettings {
  /** List also what the two sides agree on, as the check of a saved plan needs. */
  readonly isWhole?: boolean | undefined
  readonly events?: Enqueue<ScanEvent> | undefined
  /** For a round of a watch, which looks only there. */
  readonly within?: AreaSettings | undefined
}

export type Scanning<A> = Effect.Effect<A, CommandError, Endpoints | Scope>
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
  if (near.hasBindMounts() || far.hasBindMounts()) return Effect.succeed([ROOT])
  const settings = { checksum, traits: destination.info.traits, rootInodes: infos.map(({ lineage }) => lineage.at(-1)) }
  const apart: string[] = []
  const visit: Visit<EndpointError> = (folders) =>
    Effect.map(
      far.scanInStep(near.scanRoot(), {
        ...from.requestFor(folders),
        folderXattrs: to.requestFor([]).folderXattrs,
        ...settings,
      }),
      (scanned) => {
        from.add(scanned.source)
        to.add(scanned.destination)
        for (const folder of scanned.apart) apart.push(folder)
        count(scanned.entries)
        return scanned
      },
    )
  return Effect.as(new FolderQueue(far.scanLanes).add([ROOT], visit, true), apart)
}

/** The scans that follow the source's. */
interface Followers {
  readonly destination: Side
  readonly to: TreeScan
  readonly earlier: ReadonlyArray<readonly [folder: string, scan: TreeScan]>
}

export interface Listed extends Followers {
  readonly from: TreeScan
  /** The source's. */
  readonly filter: Filter
  readonly filters: PlanInput["filters"]
  readonly translation: Compared["translation"]
  readonly notices: ReadonlyArray<string>
}

/** Where the planner decides what is protected, the destination's scan only reads the merge files for it. */
const rulesForDestination = (options: SyncOptions): { rules: SyncOptions["rules"]; readsOnly?: true } => {
  if (!sidesDiffer(options)) return { rules: options.rules }
  return { rules: options.rules.filter(({ merge }) => merge && options.delete), readsOnly: true }
}

/** rsync goes by the destination's own merge files, unless it deletes last, by when it has copied the source's. */
const destinationFilter = (options: SyncOptions, from: TreeScan, to: TreeScan): Filter => {
  const source = from.tree()
  const counts = ({ folder, name, above }: MergeFile): boolean =>
    !options.asRsync ||
    (options.deletesLast === true && above === undefined && isExamined(source.at(joinPath(folder, name))))
  return new Filter(
    options.rules,
    [],
    [...to.mergeFiles(), ...from.mergeFiles().filter(counts)],
    destinationView(options),
  )
}

/** One merge file may name another, so a folder is listed only after the one above. */
const levelByLevel = (listings: ReadonlyArray<Listing>): ReadonlyArray<ReadonlyArray<Listing>> => {
  const levels: Listing[][] = []
  for (const listing of listings)
    (levels[listing.path === ROOT ? 0 : listing.path.split("/").length] ??= []).push(listing)
  return levels
}

/** The destination's folders that the source lacks, as far as the plan may have to empty them. */
const foldersToClear = (
  { from, to, filters }: Listed,
  options: SyncOptions,
  isPartial: boolean,
): ReadonlyArray<string> => {
  if (!options.delete && !options.asRsync) return []
  const source = from.tree()
  const isInTheWay = (path: string): boolean => isExamined(source.at(path))
  return to
    .unlisted()
    .filter((path) => !isPartial || source.at(path)?.kind !== "folder")
    .filter((path) => (options.delete && !filters?.destination.excludes(path, true)) || isInTheWay(path))
}

/** Goes through the source's folders that the filter lets pass, and keeps nothing. */
export const enterAll = ({ source, options }: Connection, onEnter: AreaSettings["onEnter"]): Scanning<void> => {
  const { rules, oneFileSystem, gitignore: readsIgnoreFiles } = options
  const scan = new TreeScan(source.endpoint, { rules, oneFileSystem, xattrs: false, readsIgnoreFiles })
  return listArea(scan, { area: EVERYWHERE, onEnter }, false)
}

export const listSides = (connection: Connection, { isWhole, events, within }: ScanSettings): Scanning<Listed> =>
  Effect.gen(function* () {
    const { source, destination: opening, options } = connection
    const { rules, gitignore, oneFileSystem, xattrs, linkDest = [] } = options
    const open = "endpoint" in opening ? opening : undefined
    const ignoreFiles = new Map<string, string>()
    let [total, isOpen] = [0, open !== undefined]
    // Not a word until then, since ssh may be asking for a password.
    const count = (entries: number): void => {
      total += entries
      if (isOpen) events?.unsafeOffer({ entries: total })
    }
    const openDestination = Effect.tap("endpoint" in opening ? Effect.succeed(opening) : opening, () => (isOpen = true))
    const settings = { rules, oneFileSystem, xattrs, readsIgnoreFiles: false }
    const farRules = rulesForDestination(options)
    const followersOf = (destination: Side): Followers => ({
      destination,
      to: new TreeScan(
        destination.endpoint,
        { ...settings, ...farRules, folderXattrs: options.delete || options.asRsync !== undefined },
        options.deleteExcluded ? undefined : ignoreFiles,
        count,
      ),
      earlier: linkDest.map((earlier) => [
        earlier,
        new TreeScan(destination.endpoint, { ...settings, rules: [], earlier }, undefined, count),
      ]),
    })
    const from = new TreeScan(source.endpoint, { ...settings, readsIgnoreFiles: gitignore }, ignoreFiles, count)
    const takesShortCut = !isWhole && !within && !options.showSkipped && !mayChangeTwins(options) && !farRules.readsOnly
    const isRemote = !source.endpoint.shortcuts || !open?.endpoint.shortcuts
    const printing = takesShortCut && isRemote ? yield* startPrinting(source, options, !open) : undefined
    // Without a short cut, the source is listed while ssh logs in.
    const ready = open ?? (printing && (yield* openDestination))
    const early = ready && followersOf(ready)
    let compared: Compared = { apart: [ROOT] }
    if (early && printing) compared = yield* comparePrints(printing, early.destination, from, early.to)
    else if (early && takesShortCut) {
      compared = {
        apart: yield* walkInStep([source.endpoint, from], [early.destination.endpoint, early.to], options, count),
      }
    }
    const { apart: folders, translation } = compared

    const opened = yield* Deferred.make<Followers>()
    const notices = new Map<string, string>()
    // The destination may be far larger than the source, and its filter may depend on the source's ignore files.
    const follows =
      within !== undefined ||
      !options.delete ||
      gitignore ||
      farRules.readsOnly ||
      source.root.composition !== undefined
    const waits = farRules.readsOnly && farRules.rules.length > 0
    // rsync too only warns of an earlier copy that is not there, as before a first backup.
    const orNotice = (folder: string, visit: Effect.Effect<void, EndpointError>) =>
      Effect.catchIf(
        visit,
        ({ code }) => code !== undefined,
        ({ code }) =>
          Effect.sync(() => notices.set(folder, `--link-dest ${folder}: ${describeError(systemError(code!))}`)),
      )
    const follow = (listed: ReadonlyArray<Listing>) =>
      Effect.flatMap(opened, ({ to, earlier }) => {
        const others = earlier.flatMap(([folder, scan]) =>
          notices.has(folder) ? [] : [orNotice(folder, scan.follow(listed))],
        )
        const visits = follows && !waits ? [to.follow(listed), ...others] : others
        return Effect.all(visits, { concurrency: "unbounded", discard: true })
      })
    const fold = open && foldOf(open.root.traits)
    const scanning = yield* Effect.forkScoped(
      within
        ? Effect.flatMap(listArea(from, within, fold !== undefined), () => follow(from.listings()))
        : from.visit(folders, true, follows || linkDest.length > 0 ? follow : undefined),
    )

    const followers = early ?? followersOf(yield* openDestination)
    const { to } = followers
    yield* Deferred.succeed(opened, followers)
    yield* Effect.all([Fiber.join(scanning), follows ? Effect.void : to.visit(folders, true)], { concurrency: 2 })
    for (const level of waits ? levelByLevel(from.listings()) : []) yield* to.follow(level)
    const wider = within && widened(within.area, from.tree(), options.existing ? undefined : to.tree(fold))
    if (wider) return yield* listSides(connection, { within: { ...within, area: wider } })
    const filter = new Filter(rules, [...ignoreFiles], from.mergeFiles())
    const listed = (): Listed => ({
      ...followers,
      from,
      filter,
      filters: farRules.readsOnly && { source: filter, destination: destinationFilter(options, from, to) },
      translation,
      notices: [...notices.values()],
    })
    yield* to.visit(foldersToClear(listed(), options, within !== undefined), true)
    return listed()
  })
