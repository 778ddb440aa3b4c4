// The short cut between machines: only the folders whose fingerprints differ are listed.
import { randomFillSync } from "node:crypto"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Scope } from "effect/Scope"
import type { Folder } from "../../core/sync/model/entry.ts"
import {
  type Ownership,
  type Print,
  type PrintSettings,
  printSettingsFor,
  printsAgree,
} from "../../core/sync/model/fingerprint.ts"
import type { SyncOptions } from "../../core/sync/model/options.ts"
import { allAncestors, ancestorsOf, joinPath, ROOT } from "../../core/sync/model/path.ts"
import { ShardBuilder } from "../../core/sync/model/shard.ts"
import { POSIX, type Traits } from "../../core/sync/model/traits.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Messages } from "../endpoint/interface/messages.ts"
import type { Side } from "./connect.ts"
import { BY_NUMBER, goesByName, type Translation, translate } from "./owners.ts"
import type { TreeScan } from "./tree-scan.ts"

type Call<A> = Effect.Effect<A, EndpointError>
type Printed = Messages["fingerprint"]["response"]

const MOST_TOPS = 1000

/** The folders that are copied whole. */
const topsOf = ({ root: { composition } }: Side): ReadonlyArray<string> => {
  const whole = new Set(composition?.parts.flatMap(({ path, depth }) => (depth === "all" ? path : [])) ?? [ROOT])
  return [...whole].filter((path) => ![...ancestorsOf(path)].some((above) => whole.has(above)))
}

const canPrint = ({ endpoint, root }: Side): boolean =>
  root.kind === "folder" && endpoint.capabilities.includes("fingerprints")

/** On one machine a bind mount may make the two trees overlap, which only whole listings show. */
const mayOverlap = (source: Side, destination: Side): boolean =>
  source.root.machine === destination.root.machine && [source, destination].some(({ root }) => root.mountsBelow?.length)

export interface Printing {
  readonly source: Side
  readonly options: SyncOptions
  readonly tops: ReadonlyArray<string>
  readonly settingsFor: (destination: Traits) => PrintSettings
  readonly early: Fiber.Fiber<Printed, EndpointError> | undefined
}

const fingerprint = (
  endpoint: Endpoint,
  { options, tops }: Omit<Printing, "early">,
  settings: PrintSettings,
): Call<Printed> =>
  endpoint.fingerprint({
    folders: tops,
    rules: options.rules,
    oneFileSystem: options.oneFileSystem,
    xattrs: options.xattrs,
    settings,
  })

/**
 * Nothing, if the short cut cannot be taken. While ssh logs in to the destination, the source is summed up as for an
 * ordinary disk.
 */
export const startPrinting = (
  source: Side,
  options: SyncOptions,
  isWaiting: boolean,
): Effect.Effect<Printing | undefined, never, Scope> =>
  Effect.gen(function* () {
    const tops = topsOf(source)
    if (!canPrint(source) || options.checksum || options.gitignore || tops.length === 0 || tops.length > MOST_TOPS)
      return undefined
    const seed = [...randomFillSync(new Int32Array(4))]
    const settingsFor = (traits: Traits): PrintSettings => printSettingsFor(seed, options, source.root.traits, traits)
    const printing = { source, options, tops, settingsFor }
    const early = isWaiting
      ? yield* Effect.forkScoped(fingerprint(source.endpoint, printing, settingsFor(POSIX)))
      : undefined
    return { ...printing, early }
  })

/** Both sides' fingerprints, or nothing if they would not show all that the planner goes by. */
const printBoth = (printing: Printing, destination: Side): Call<readonly [Printed, Printed] | undefined> =>
  Effect.gen(function* () {
    const { source, early, settingsFor } = printing
    const { traits } = destination.root
    const settings = settingsFor(traits)
    const fits =
      canPrint(destination) && traits.times && traits.refusedNames.length === 0 && !mayOverlap(source, destination)
    const guessed = fits && JSON.stringify(settings) === JSON.stringify(settingsFor(POSIX)) ? early : undefined
    if (early && !guessed) yield* Fiber.interrupt(early)
    if (!fits) return undefined
    const ours = guessed ? Fiber.join(guessed) : fingerprint(source.endpoint, printing, settings)
    return yield* Effect.all([ours, fingerprint(destination.endpoint, printing, settings)], { concurrency: 2 })
  })

/** Goes down from the tops as far as the fingerprints differ. A folder that one side lacks is in neither list. */
const descend = (
  endpoints: ReadonlyArray<Endpoint>,
  tops: ReadonlyArray<readonly [string, Print, Print]>,
  ownership: Ownership,
) =>
  Effect.gen(function* () {
    const agreeing: Array<readonly [string, Print]> = []
    const differing: string[] = []
    const [ours, theirs] = endpoints.map(() => new Map<string, ReadonlyMap<string, Print>>())
    for (let pairs = tops; pairs.length > 0; ) {
      const next = pairs.flatMap(([path, a, b]) =>
        printsAgree(a, b, ownership) ? (agreeing.push([path, a]), []) : [[path, a, b] as const],
      )
      const open = (endpoint: Endpoint, side: number): Call<void> => {
        const known = side === 0 ? ours! : theirs!
        const unknown = next.flatMap(([path, ...prints]) =>
          known.has(path) || prints[side]!.unchanged === prints[side]!.files ? [] : path,
        )
        return Effect.map(unknown.length > 0 ? endpoint.openPrints(unknown) : Effect.succeed([]), (branches) => {
          for (const [path, below] of branches) known.set(path, new Map(below))
        })
      }
      yield* Effect.forEach(endpoints, open, { concurrency: 2, discard: true })
      for (const [path] of next) differing.push(path)
      pairs = next.flatMap(([path]) =>
        [...(ours!.get(path) ?? [])].flatMap(([name, a]) => {
          const b = theirs!.get(path)?.get(name)
          return b ? [[joinPath(path, name), a, b] as const] : []
        }),
      )
    }
    return { agreeing, differing }
  })

/** An empty listing that counts all that is below, just as the scan in step leaves it. */
const addAgreeing = (
  scan: TreeScan,
  agreeing: ReadonlyArray<readonly [string, Print]>,
  root: Folder | undefined,
): void => {
  const shard = new ShardBuilder()
  for (const [path, { unchanged, excluded, files }] of agreeing)
    shard.list(path, [], () => undefined, { unchanged, excluded, files })
  scan.add({ shard: shard.finish(), root, pending: [], ignoreFiles: [], inodes: [] })
}

export interface Compared {
  /** The source's folders that are still to be listed whole. */
  readonly apart: ReadonlyArray<string>
  readonly translation?: Translation | undefined
}

export const comparePrints = (printing: Printing, destination: Side, from: TreeScan, to: TreeScan): Call<Compared> =>
  Effect.gen(function* () {
    const { source, options, tops } = printing
    const [ours, theirs] = (yield* printBoth(printing, destination)) ?? []
    if (ours?.prints.length !== tops.length || theirs?.prints.length !== tops.length) return { apart: [ROOT] }
    const sums = [
      ...ours.prints.flatMap((print) => print.sums),
      ...(ours.root ? [[ours.root.uid, ours.root.gid] as const] : []),
    ]
    const ids = { uids: new Set(sums.map(([uid]) => uid)), gids: new Set(sums.map(([, gid]) => gid)) }
    const endpoints = [source.endpoint, destination.endpoint] as const
    const translation = goesByName(options, ...endpoints) ? yield* translate(ids, ...endpoints) : undefined
    const setsOwners = options.owner && destination.root.traits.owners && source.root.traits.owners
    const ownership = {
      ...(translation ?? BY_NUMBER),
      users: setsOwners && !options.noUser,
      groups: setsOwners && !options.noGroup,
      account: destination.root.account,
    }
    const pairs = tops.map((path, at) => [path, ours.prints[at]!, theirs.prints[at]!] as const)
    const { agreeing, differing } = yield* descend(endpoints, pairs, ownership)
    const above = from.visit([...allAncestors(tops)], false, (listed) => to.follow(listed))
    yield* Effect.all([above, from.visit(differing, false), to.visit(differing, false)], { concurrency: 3 })
    // After the listings, whose root comes with all that a plan needs of it.
    addAgreeing(from, agreeing, ours.root)
    addAgreeing(to, agreeing, theirs.root)
    return { apart: from.unlisted(), translation }
  })
