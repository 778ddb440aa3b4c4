// Scans the two sides of a connection, and gathers all that the planner needs.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { guardAfterScan, mountPointsOf } from "../../core/sync/guards/guards.ts"
import type { SyncOptions } from "../../core/sync/model/options.ts"
import { ROOT } from "../../core/sync/model/path.ts"
import type { PlanInput } from "../../core/sync/model/plan-input.ts"
import { foldOf } from "../../core/sync/model/traits.ts"
import type { Purpose } from "../endpoint/interface/endpoint.ts"
import { phase } from "../phase.ts"
import { type Connection, connect, lockNotices, refuseIf, type Side, type SyncRequest } from "./connect.ts"
import { listSides, type Scanning, type ScanSettings } from "./list-sides.ts"
import { chosenOwner, goesByName, type Renumbered, withOwnersByName, withOwnersByNumber } from "./owners.ts"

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

export const scan = (connection: Connection, settings: ScanSettings): Scanning<Session> =>
  Effect.gen(function* () {
    const { source, options } = connection
    const { destination, from, to, earlier, filter, filters, ...listed } = yield* listSides(connection, settings)
    const scanned = from.tree()
    const roots = { source: source.root, destination: destination.root }
    const inodes = { source: from.inodes(), destination: to.inodes() }
    const facts = { filter, source: scanned, inodes, isPartial: settings.within !== undefined }
    yield* refuseIf(guardAfterScan(roots, facts))
    const { traits, account } = destination.root
    const byName = goesByName(options, source.endpoint, destination.endpoint)
    const { tree, renumber, notices } = byName
      ? yield* withOwnersByName(scanned, source.endpoint, destination.endpoint, listed.translation)
      : withOwnersByNumber(scanned)
    const { composition } = source.root
    const chosen = options.chown && (yield* chosenOwner(options.chown, destination))
    const now = yield* Clock.currentTimeMillis
    const input: PlanInput = {
      source: tree,
      destination: to.tree(foldOf(traits)),
      sourceTraits: source.root.traits,
      traits,
      mountPoints: mountPointsOf(roots, facts),
      account,
      singleFile: composition ? !composition.parts.some(({ path }) => path === ROOT) : source.root.kind === "file",
      above: destination.root.above,
      missing: composition?.missing,
      filters,
      earlier: options.linkDest && earlier.map(([folder, copy]) => [folder, copy.tree(foldOf(traits))]),
      owner: chosen?.owner,
      now: options.noTimes ? [Math.floor(now / 1000), (now % 1000) * 1e6] : undefined,
    }
    const skipped = composition?.skipped.map((folder) => `${folder} is a folder, and is left out without -r`) ?? []
    const all = [...lockNotices(destination), ...notices, ...listed.notices, ...skipped, ...(chosen?.notices ?? [])]
    return { source, destination, options, input, renumber, notices: all }
  })

export const openSession = (
  request: SyncRequest,
  purpose: Exclude<Purpose, "source">,
  settings: ScanSettings = {},
): Scanning<Session> =>
  Effect.flatMap(phase("connect")(connect(request, purpose)), (connection) => phase("scan")(scan(connection, settings)))
