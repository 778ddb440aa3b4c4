import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Address } from "../../core/sync/model/address.ts"
import { countChanges, type PackedPlan } from "../../core/sync/plan/action-list.ts"
import { notMounted } from "../../core/sync/guards/absent-disk.ts"
import { unusableDestination } from "../../core/sync/guards/roots.ts"
import type { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import { inversePlan, scanNeededBy } from "../../core/sync/undo/inverse.ts"
import type { KeptRun } from "../../core/sync/undo/journal.ts"
import type { Run } from "../../core/sync/model/run.ts"
import { isRunToUndo, undoOrder, whyNotUndoable } from "../../core/sync/undo/runs.ts"
import { type CommandError, Refused } from "../errors.ts"
import type { Endpoint, EndpointError, Endpoints, Wishes } from "../endpoint/interface/endpoint.ts"
import { phase } from "../phase.ts"
import { loadRun } from "./journals.ts"
import { type RunEvents, runPlan } from "./run.ts"
import { listFolders } from "./tree-scan.ts"
import { learnAbout, openSide, refuseIf, type Side } from "./connect.ts"
import { transferBetween } from "./transfer.ts"

export interface Undo {
  /** The apply to take back. */
  readonly run: Run
  readonly plan: PackedPlan
  readonly tree: ScannedTree
  /** Later applies that were stopped before they changed anything. */
  readonly passed: ReadonlyArray<Run>
}

export const loadForUndo = (side: Side, run: Run): Effect.Effect<KeptRun, EndpointError> => {
  const cause = whyNotUndoable(run)
  return cause === undefined ? loadRun(side, run) : new Refused({ path: side.root.label, cause })
}

/** The plan that takes back one run, from the disk as it is now. */
export const invertRun = ({ endpoint, root }: Side, kept: KeptRun): Effect.Effect<Undo, EndpointError> =>
  Effect.gen(function* () {
    const { folders, xattrs } = scanNeededBy(kept.journal)
    const tree = yield* listFolders(endpoint, folders, xattrs)
    const plan = inversePlan({ ...kept, destination: tree, traits: root.traits, account: root.account })
    return { run: kept.run, tree, plan, passed: [] }
  })

/** Opens a destination, and tries its disk if it is to change: undo must know what times and modes mean there. */
export const openForUndo = (
  address: Address,
  purpose: "inspect" | "change",
  wishes?: Wishes,
): Effect.Effect<Side, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    const side = yield* openSide(address, purpose, wishes)
    yield* refuseIf(unusableDestination(side.root))
    const { absentDisk, runs } = side.root
    yield* refuseIf(runs.length > 0 ? undefined : absentDisk && `${notMounted(absentDisk)}; mount it`)
    return side.root.kind === "missing" ? side : yield* learnAbout(side, { mkpath: false })
  })

/** The plan that takes back the last apply that changed the destination. */
export const planUndo = (side: Side): Effect.Effect<Undo, EndpointError> =>
  Effect.gen(function* () {
    const { label, kind, runs } = side.root
    const passed: Run[] = []
    for (const run of kind === "missing" ? [] : undoOrder(runs)) {
      const undo = yield* invertRun(side, yield* loadForUndo(side, run))
      if (isRunToUndo(run, undo.plan.actions.length, runs)) return { ...undo, passed }
      passed.push(run)
    }
    const cause = kind === "missing" ? "it does not exist" : "no apply of yours is kept for it"
    return yield* new Refused({ path: label, cause: `nothing to undo; ${cause}` })
  }).pipe(phase("plan"))

/** What expires depends on which runs there are by now. */
export const withRuns = (endpoint: Endpoint, runs: ReadonlyArray<Run>): Endpoint => ({
  ...endpoint,
  info: { ...endpoint.info, runs },
})

export const applyUndo = ({ endpoint }: Side, undo: Undo, keepsEarlier?: boolean): RunEvents =>
  Effect.gen(function* () {
    const { run, plan, tree, passed } = undo
    const transfer = transferBetween(endpoint, endpoint)
    // What could not be looked at may still need taking back, so the run stays for another try.
    const isOver = countChanges(plan.actions) === 0 && [...plan.actions].every(({ reason }) => reason !== "unreadable")
    const settled = [...passed, ...(isOver ? [run] : [])].map(({ id }) => id)
    const runs = settled.length > 0 ? yield* endpoint.retire({ undone: settled, drop: [] }) : endpoint.info.runs
    const destination = withRuns(endpoint, runs)
    return runPlan({
      kind: "undo",
      undoes: run.id,
      plan,
      tree,
      destination,
      transfer,
      fsync: true,
      drop: [],
      keepsEarlier,
    })
  }).pipe(Stream.unwrap)

/** Drops all that undo holds for a destination, unless it is a dry run, and gives those runs. */
export const forgetRuns = (
  { endpoint, root }: Side,
  isDryRun: boolean,
): Effect.Effect<ReadonlyArray<Run>, EndpointError> =>
  Effect.gen(function* () {
    yield* refuseIf(unusableDestination(root))
    const hasNewer = root.runs.some(({ state }) => state === "newer")
    yield* refuseIf(hasNewer ? `${root.label}: a newer hyla keeps data for it; upgrade to forget that` : undefined)
    if (!isDryRun) yield* endpoint.retire({ undone: [], drop: root.runs.map(({ id }) => id) })
    return root.runs
  })
