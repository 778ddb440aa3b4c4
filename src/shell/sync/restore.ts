// Brings back a file or folder as it was before a run. Its past is the source of an ordinary plan.
import { basename, dirname } from "node:path"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { mountPointsOf } from "../../core/sync/guards/guards.ts"
import { unusableDestination } from "../../core/sync/guards/roots.ts"
import type { File, Unreadable } from "../../core/sync/model/entry.ts"
import { DEFAULT_OPTIONS } from "../../core/sync/model/options.ts"
import { ROOT } from "../../core/sync/model/path.ts"
import type { Run } from "../../core/sync/model/run.ts"
import type { Action } from "../../core/sync/plan/action.ts"
import { type ActionList, countChanges, type PackedPlan } from "../../core/sync/plan/action-list.ts"
import { inBatches } from "../../core/sync/schedule/batches.ts"
import { scanNeededBy } from "../../core/sync/undo/inverse.ts"
import { Past, type Present } from "../../core/sync/undo/past.ts"
import { versionsIn } from "../../core/sync/undo/versions.ts"
import { formatLocalTime } from "../../core/text/units.ts"
import type { Endpoint, EndpointError, Endpoints } from "../endpoint/interface/endpoint.ts"
import { type CommandError, Refused } from "../errors.ts"
import { need, openSide, refuseIf, type Side } from "./connect.ts"
import { hasJournal, loadDeeds, loadRun } from "./journals.ts"
import { checkGuards, makePlan } from "./plan.ts"
import { type RunEvents, runPlan } from "./run.ts"
import { transferBetween, transferWithin, withOrigins } from "./transfer.ts"
import { listFolders } from "./tree-scan.ts"

export interface RestoreRequest {
  /** Relative to the destination. */
  readonly path: string
  /** By default, the newest that has a version of the path. */
  readonly run?: number | undefined
  /** A new name on this machine, in place of the path itself. */
  readonly to?: string | undefined
  readonly spaceCheck?: boolean | undefined
}

export interface PlannedRestore {
  readonly run: Run
  readonly plan: PackedPlan
  readonly refusal: string | undefined
  /** Not to be run if there is a refusal. */
  readonly events: RunEvents
}

/** The endpoint holds each of them open while it looks. */
const LOOKED_AT_ONCE = { items: 32, bytes: Infinity }

const chooseRun = (side: Side, { path, run: id }: RestoreRequest): Effect.Effect<Run, EndpointError> =>
  Effect.gen(function* () {
    const { label, kind, runs } = side.root
    for (const run of runs.filter(hasJournal).reverse()) {
      // Where another folder has the name by now, the old one's versions must be asked for.
      const isOwn = !run.isOrphan || kind === "missing"
      if (id !== undefined ? run.id === id : isOwn && !versionsIn(yield* loadDeeds(side, run), path).next().done)
        return run
    }
    const cause = id === undefined ? `undo holds no version of ${path}` : `undo holds nothing of a run ${id}`
    const remedy =
      runs.some(({ isOrphan }) => isOrphan) && id === undefined
        ? "for one from an earlier folder of this name, add --run"
        : "PATH is relative to DEST, and `hyla sync log` lists the folders that can be DEST"
    return yield* new Refused({ path: label, cause, remedy })
  })

const lookAtKept = (endpoint: Endpoint, paths: ReadonlyArray<string>): Effect.Effect<Present["kept"], EndpointError> =>
  Effect.forEach(
    inBatches(paths, LOOKED_AT_ONCE),
    (some) => {
      const files = some.map((path, id) => ({ id, path }))
      return Effect.map(endpoint.observe({ files, rest: 0, takesPrefix: false, xattrs: false }), (versions) =>
        versions.map((version, id): readonly [string, File | Unreadable] => [
          some[id]!,
          "entry" in version ? version.entry : { kind: "unreadable", cause: `its kept version: ${version.cause}` },
        ]),
      )
    },
    { concurrency: endpoint.lanes },
  ).pipe(Effect.map((batches) => new Map(batches.flat())))

/** The past of the path, and the destination as far as that needs it. */
const lookBack = (side: Side, { path, to }: RestoreRequest, run: Run) =>
  Effect.gen(function* () {
    const { traits, account, runs } = side.root
    const past = new Past(path, traits)
    const later = runs.filter(({ id, isOrphan }) => id >= run.id && isOrphan === run.isOrphan)
    let xattrs = false
    for (const each of later.filter(hasJournal)) {
      const kept = yield* loadRun(side, each)
      past.add(kept)
      xattrs ||= scanNeededBy(kept.journal).xattrs
    }
    const now = yield* Clock.currentTimeMillis
    const { uid, gid, umask } = account
    const present: Present = {
      tree: yield* listFolders(side.endpoint, past.folders(), xattrs, to === undefined ? [] : [path]),
      kept: yield* lookAtKept(side.endpoint, past.keptFiles()),
      plainFolder: { kind: "folder", mode: 0o777 & ~umask, uid, gid, time: [Math.floor(now / 1000), 0] },
    }
    const notices = later.flatMap(({ id, kind }) =>
      kind === "unkept"
        ? `the apply of ${formatLocalTime(id)} ran with --no-undo, so what it changed may not be as it was`
        : [],
    )
    return { past, present, xattrs, notices }
  })

/** The folder that `--to` puts its copy into. */
const openHolder = (to: string) =>
  Effect.gen(function* () {
    const side = yield* openSide({ path: dirname(to) }, "create")
    yield* refuseIf(unusableDestination(side.root))
    const tree = yield* listFolders(side.endpoint, [ROOT], false)
    if (tree.at(basename(to)))
      return yield* new Refused({ path: to, cause: "it exists", remedy: "give --to a new name" })
    // A run would lend itself the permission, which is right only in a folder that is synced.
    if (tree.root && (tree.root.mode & 0o200) === 0 && side.root.account.uid !== 0)
      return yield* new Refused({ path: dirname(to), cause: "permission denied" })
    return { side, tree }
  })

/** A restore deletes nothing: not what is in its way, nor a leftover, which may be that of a run under way. */
const withoutDeleting = (actions: ActionList): ActionList => {
  const revised = new Map<number, Action | undefined>()
  for (const [index, action] of actions.entries("delete", "skip")) {
    if (action.action === "delete") revised.set(index, undefined)
    else if (action.reason === "in-the-way") {
      revised.set(index, {
        ...action,
        detail: action.detail?.replace("--delete replaces it", "move that away, or add --to"),
      })
    }
  }
  return actions.revised(revised)
}

export const planRestore = (
  side: Side,
  request: RestoreRequest,
): Effect.Effect<PlannedRestore, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    const { path, to } = request
    const { endpoint, root } = side
    yield* need(side, "kept-files", "to restore")
    const run = yield* chooseRun(side, request)
    const { past, present, xattrs, notices } = yield* lookBack(side, request, run)
    const source = past.source(present, to && basename(to))
    if (!source) return yield* new Refused({ path: root.label, cause: `${path} was not there before run ${run.id}` })
    if (to?.endsWith("/") && source.tree.at(basename(to))?.kind !== "folder")
      return yield* new Refused({ path: to, cause: `${path} is no folder`, remedy: "give --to the copy's own name" })

    const target = to === undefined ? { side, tree: present.tree } : yield* openHolder(to)
    const { traits, account } = target.side.root
    const planning = {
      source: { ...side, endpoint: withOrigins(endpoint, source.origins) },
      // No earlier run may be dropped to make room, since the bytes come from those.
      destination: { ...target.side, root: { ...target.side.root, runs: [] } },
      // A host's numbers for users mean nothing here.
      options: {
        ...DEFAULT_OPTIONS,
        overwriteNewer: true,
        checksum: true,
        spaceCheck: request.spaceCheck ?? true,
        xattrs,
        owner: to === undefined || endpoint.shortcuts !== undefined,
      },
      input: {
        source: source.tree,
        destination: target.tree,
        sourceTraits: root.traits,
        traits,
        account,
        mountPoints: mountPointsOf(
          { source: root, destination: target.side.root },
          { inodes: { source: [], destination: [] } },
        ),
        singleFile: to !== undefined,
      },
    }
    const drafted = yield* makePlan(planning)
    const plan = {
      ...drafted,
      actions: withoutDeleting(drafted.actions),
      // Its source holds only what has changed, and the folders on the way there.
      unlisted: { ...drafted.unlisted, unchanged: countChanges(drafted.actions) > 0 ? 0 : drafted.unlisted.unchanged },
      notices: [...notices, ...(drafted.notices ?? [])],
    }
    const room = checkGuards(planning, plan, to === undefined)
    const destination = target.side.endpoint
    const events = runPlan({
      kind: to === undefined ? "apply" : "unkept",
      plan,
      destination,
      tree: target.tree,
      transfer:
        to === undefined
          ? transferWithin(endpoint, source.origins)
          : transferBetween(planning.source.endpoint, destination, source.tree),
      fsync: true,
      drop: [],
      keepsEarlier: true,
      provenance: { restored: path },
    })
    return { run, plan, refusal: "refusal" in room ? room.refusal : undefined, events }
  })
