import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Address } from "../../core/sync/model/address.ts"
import { countChanges, type PackedPlan } from "../../core/sync/plan/action-list.ts"
import type { Reader } from "../../core/sync/format/json-lines.ts"
import { unusableDestination } from "../../core/sync/guards/roots.ts"
import type { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import { amended } from "../../core/sync/undo/amendment.ts"
import { inversePlan, scanNeededBy } from "../../core/sync/undo/inverse.ts"
import type { Run } from "../../core/sync/model/run.ts"
import { isRunToUndo, undoOrder, whyNotUndoable } from "../../core/sync/undo/runs.ts"
import { type CommandError, Refused } from "../errors.ts"
import type { EndpointError, Endpoints } from "../endpoint/interface/endpoint.ts"
import type { Messages } from "../endpoint/interface/messages.ts"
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

/** Lines are made of this much at a time. */
const PIECE_BYTES = 64 << 10

/** Reads a run's journal, or one of its amendments. `first` is the answer to the first call. */
const readRunFile = <A>({ endpoint, root }: Side, reader: Reader<A>, run: Run, amendment?: number) =>
  Effect.gen(function* () {
    let first: Omit<Messages["journal"]["response"], "bytes"> | undefined
    for (let [offset, more] = [0, true]; more; ) {
      const { bytes, ...chunk } = yield* endpoint.journal({ run: run.id, offset, amendment })
      first ??= chunk
      offset += bytes.length
      let isSound = true
      for (let at = 0; isSound && at < bytes.length; at += PIECE_BYTES) {
        isSound = reader.push(bytes.subarray(at, at + PIECE_BYTES))
      }
      more = chunk.more && isSound
      // A long journal takes seconds, in which signals and timers must be heard.
      if (more) yield* Effect.sleep(1)
    }
    const read = yield* Either.mapLeft(
      reader.end(),
      (cause) => new Refused({ path: root.label, consequence: "the journal of the last apply cannot be used", cause }),
    )
    return { read, first: first! }
  })

const loadJournal = (side: Side, run: Run) =>
  Effect.gen(function* () {
    const readers = yield* Effect.promise(() => import("../../core/sync/format/read-journal.ts"))
    const { read: journal, first } = yield* readRunFile(side, readers.journalReader(), run)
    const amendments = yield* Effect.forEach(Array(first.amendments ?? 0).keys(), (number) =>
      Effect.map(readRunFile(side, readers.amendmentsReader(), run, number), ({ read }) => [...read.entries]),
    )
    return { journal: amended(journal, amendments.flat()), kept: new Set(first.kept) }
  })

const invertRun = (side: Side, run: Run): Effect.Effect<Omit<Undo, "passed">, EndpointError> =>
  Effect.gen(function* () {
    const { label, traits, account } = side.root
    const obstacle = whyNotUndoable(run)
    yield* refuseIf(obstacle && `${label}: ${obstacle}`)
    const { journal, kept } = yield* loadJournal(side, run)
    const { folders, xattrs } = scanNeededBy(journal)
    const tree = yield* listFolders(side.endpoint, folders, xattrs)
    return { run, tree, plan: inversePlan({ run, journal, kept, destination: tree, traits, account }) }
  })

/** Opens a destination, and tries its disk if it is to change: undo must know what times and modes mean there. */
export const openForUndo = (
  address: Address,
  purpose: "inspect" | "change",
): Effect.Effect<Side, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    const side = yield* openSide(address, purpose)
    yield* refuseIf(unusableDestination(side.root))
    return side.root.kind === "missing" ? side : yield* learnAbout(side, { mkpath: false })
  })

/** The plan that takes back the last apply that changed the destination. */
export const planUndo = (side: Side): Effect.Effect<Undo, EndpointError> =>
  Effect.gen(function* () {
    const { label, kind, runs } = side.root
    const passed: Run[] = []
    for (const run of kind === "missing" ? [] : undoOrder(runs)) {
      const undo = yield* invertRun(side, run)
      if (isRunToUndo(run, undo.plan.actions.length, runs)) return { ...undo, passed }
      passed.push(run)
    }
    const cause = kind === "missing" ? "it does not exist" : "no apply of yours is kept for it"
    return yield* new Refused({ message: `${label}: nothing to undo; ${cause}` })
  })

export const applyUndo = ({ endpoint }: Side, undo: Undo): RunEvents =>
  Effect.gen(function* () {
    const { run, plan, tree, passed } = undo
    const transfer = transferBetween(endpoint, endpoint)
    // What could not be looked at may still need taking back, so the run stays for another try.
    const isOver = countChanges(plan.actions) === 0 && [...plan.actions].every(({ reason }) => reason !== "unreadable")
    const settled = [...passed, ...(isOver ? [run] : [])].map(({ id }) => id)
    if (settled.length > 0) yield* endpoint.retire({ undone: settled, drop: [] })
    return runPlan({ kind: "undo", undoes: run.id, plan, tree, destination: endpoint, transfer, fsync: true, drop: [] })
  }).pipe(Stream.unwrap)

/** Drops all that undo holds for a destination, and gives the runs that it dropped. */
export const forgetRuns = ({ endpoint, root }: Side): Effect.Effect<ReadonlyArray<Run>, EndpointError> =>
  Effect.gen(function* () {
    yield* refuseIf(unusableDestination(root))
    const hasNewer = root.runs.some(({ state }) => state === "newer")
    yield* refuseIf(hasNewer ? `${root.label}: a newer hyla keeps data for it; upgrade to forget that` : undefined)
    yield* endpoint.retire({ undone: [], drop: root.runs.map(({ id }) => id) })
    return root.runs
  })
