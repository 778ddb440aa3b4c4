// One run, be it an apply or an undo: journal, changes, flush, and the expiry of earlier runs.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Outcome } from "../../core/sync/plan/action.ts"
import { type ActionList, countChanges, type PackedPlan } from "../../core/sync/plan/action-list.ts"
import { tally } from "../../core/sync/plan/tally.ts"
import { type Flush, flushFor } from "../../core/sync/schedule/flush.ts"
import { journalLines } from "../../core/sync/format/write.ts"
import { Outcomes, wasAllRefused } from "../../core/sync/schedule/outcomes.ts"
import type { Amount } from "../../core/sync/render/progress.ts"
import { type Schedule, schedule } from "../../core/sync/schedule/schedule.ts"
import type { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import { amendmentsForFailures, withLinkedNames } from "../../core/sync/undo/amendment.ts"
import { journalEntries, type Provenance } from "../../core/sync/undo/journal.ts"
import type { SyncOptions } from "../../core/sync/model/options.ts"
import type { Run } from "../../core/sync/model/run.ts"
import { expired } from "../../core/sync/undo/runs.ts"
import { phase } from "../phase.ts"
import { type Amend, amending } from "./amend.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import { interpret, type Settled } from "./interpreter.ts"
import { LiveFiles, type LiveSettings } from "./live-files.ts"
import type { Beginning, JournalChunk } from "../endpoint/interface/messages.ts"
import type { Transfer } from "./transfer.ts"

export interface RunRequest extends Pick<Beginning, "kind" | "undoes"> {
  readonly plan: PackedPlan
  readonly destination: Endpoint
  /** What the plan was made from, or checked against. */
  readonly tree: ScannedTree
  readonly transfer: Transfer
  readonly fsync: boolean
  readonly provenance?: Provenance | undefined
  /** Earlier runs to drop before the first change, to make room. */
  readonly drop: ReadonlyArray<Run>
  /** No earlier run expires at its end, since more is to be taken from those. */
  readonly keepsEarlier?: boolean | undefined
  readonly live?: LiveSettings | undefined
  readonly order?: Pick<SyncOptions, "deletesLast" | "namesLast"> | undefined
}

export type RunEvent =
  /** Comes ten times a second. A file counts as soon as it is written, which may be well before it is settled. */
  | { readonly _tag: "Progress"; readonly done: Amount }
  | (Settled & { readonly _tag: "Settled"; readonly results: Pick<Outcomes, "outcomes" | "actionAt"> })
  | { readonly _tag: "Finished"; readonly report: Report }

/** Nothing is done until it is run. Its last event is `Finished`. */
export type RunEvents = Stream.Stream<RunEvent, EndpointError>

export interface Report {
  /** The plan's, but with the files that changed meanwhile as they were copied. */
  readonly actions: ActionList
  /** For each action, in order. */
  readonly outcomes: ReadonlyArray<Outcome | undefined>
  /** What undo now holds for the destination. After a round of a watch, it may be only that round's run. */
  readonly runs: ReadonlyArray<Run>
}

const JOURNAL_CHUNK_BYTES = 2 << 20
const NEWLINE = 0x0a

/** The lines as bytes, in at least one chunk. They share a buffer, so each must be used before the next is asked for. */
function* inChunks(lines: Iterable<string>): Generator<JournalChunk> {
  let buffer = Buffer.allocUnsafeSlow(JOURNAL_CHUNK_BYTES)
  let used = 0
  for (const line of lines) {
    const most = line.length * 3 + 1
    if (used + most > buffer.length) {
      yield { bytes: buffer.subarray(0, used), more: true }
      used = 0
      if (most > buffer.length) buffer = Buffer.allocUnsafeSlow(most)
    }
    used += buffer.write(line, used)
    buffer[used++] = NEWLINE
  }
  yield { bytes: buffer.subarray(0, used), more: false }
}

/** The journal knows of every change before the first is made. */
const begin = (run: RunRequest, steps: Schedule, flush: Flush): Effect.Effect<void, EndpointError> =>
  Effect.gen(function* () {
    const { destination, plan, tree, kind, undoes } = run
    const drop = run.drop.map(({ id }) => id)
    const beginning = { kind, undoes, flush, drop, rootMode: steps.rootMode, ifStopped: steps.onAbort }
    const { path, traits } = destination.info
    const entries = journalEntries(plan.actions, tree, steps.altered)
    const lines =
      kind === "unkept"
        ? []
        : journalLines({ destination: path, resolution: traits.resolution, ...run.provenance, entries })
    let hasBegun = false
    for (const chunk of inChunks(lines)) {
      yield* hasBegun ? destination.extendJournal(chunk) : destination.begin({ ...beginning, journal: chunk })
      hasBegun = true
    }
  })

const expire = (
  { destination, keepsEarlier }: RunRequest,
  runs: ReadonlyArray<Run>,
): Effect.Effect<ReadonlyArray<Run>, EndpointError> =>
  Effect.flatMap(Clock.currentTimeMillis, (now) => {
    const drop = keepsEarlier ? [] : expired(runs, now, destination.info.space?.free).map(({ id }) => id)
    return drop.length === 0 ? Effect.succeed(runs) : destination.retire({ undone: [], drop })
  })

const canAmend = ({ kind, destination }: RunRequest): boolean =>
  kind !== "unkept" && destination.capabilities.includes("amendments")

/** How this run amends its journal. What it says of a hard-linked file it also says of the other names of that file. */
const amendOf = (run: RunRequest): Amend => {
  if (run.kind !== "apply" || !canAmend(run)) return () => Effect.void
  const spread = withLinkedNames(run.plan.actions)
  return (amendments) => amending(run.destination)(amendments.flatMap(spread))
}

const finish = (run: RunRequest, results: Outcomes): Effect.Effect<ReadonlyArray<Run>, EndpointError> =>
  Effect.gen(function* () {
    const { destination, kind } = run
    const complete = results.isComplete
    // The disk may be full, which is no reason to leave the run looking like a crash.
    const isRecorded =
      canAmend(run) && (yield* Effect.isSuccess(amending(destination)(amendmentsForFailures(results.failures))))
    const runs = yield* destination.finish({ complete, isRecorded, isBrief: run.provenance?.rounds ? true : undefined })
    // Where the disk refused all that was asked, the next undo is to take back the apply before.
    const isEmpty = kind === "apply" && complete && wasAllRefused(results.actions, results.outcomes)
    return isEmpty ? yield* destination.retire({ undone: [], drop: runs.slice(-1).map(({ id }) => id) }) : runs
  })

/** It is over before progress would be shown, and is quicker without the ticks. */
const isBriefRound = ({ provenance, plan }: RunRequest, changes: number): boolean =>
  provenance?.rounds !== undefined && changes <= 10 && tally(plan).bytes < 100_000

export const runPlan = (run: RunRequest): RunEvents =>
  Stream.unwrap(
    Effect.gen(function* () {
      const { plan, destination, transfer } = run
      const { info } = destination
      const steps = schedule(plan.actions, run.tree, info, run.order?.deletesLast)
      const results = new Outcomes(plan.actions, steps.settles)
      const finished = (runs: ReadonlyArray<Run>): Effect.Effect<RunEvent, EndpointError> =>
        Effect.map(expire(run, runs), (kept) => ({
          _tag: "Finished",
          report: { actions: results.actions, outcomes: results.outcomes, runs: kept },
        }))
      const changes = countChanges(plan.actions)
      if (changes === 0) return Stream.fromEffect(finished(info.runs))

      const isOneWave = run.order?.namesLast === true
      const flush = isOneWave ? "batch" : flushFor(run.fsync, changes, info.traits)
      yield* phase("journal")(begin(run, steps, flush))
      let files = 0
      const amend = amendOf(run)
      const live = run.live && new LiveFiles(run.live, results, amend)
      const onWritten = (count: number): void => void (files += count)
      const settled = interpret({ destination, transfer, results, flush, isOneWave, amend, live, onWritten }, steps)
      const progress = (): RunEvent => ({ _tag: "Progress", done: { files, bytes: transfer.bytesCopied() } })
      const events = Stream.map(settled, (some): RunEvent => ({ _tag: "Settled", ...some, results }))
      const ticks = Stream.map(Stream.tick("100 millis"), progress)
      return (isBriefRound(run, changes) ? events : Stream.merge(events, ticks, { haltStrategy: "left" })).pipe(
        Stream.concat(Stream.sync(progress)),
        Stream.concat(Stream.fromEffect(Effect.flatMap(phase("last flush")(finish(run, results)), finished))),
      )
    }),
  )

/** Carries the run out. */
export const reportOf = (events: RunEvents): Effect.Effect<Report, EndpointError> =>
  Stream.filterMap(events, (event) => (event._tag === "Finished" ? Option.some(event.report) : Option.none())).pipe(
    Stream.runLast,
    Effect.map(Option.getOrThrow),
    phase("whole run"),
  )
