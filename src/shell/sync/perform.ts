// One run, be it an apply or an undo: journal, changes, flush, and the expiry of earlier runs.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { isChange, type Outcome, type Plan } from "../../core/sync/action.ts"
import { inBatches } from "../../core/sync/batches.ts"
import { journalLines } from "../../core/sync/format/write.ts"
import { Ledger } from "../../core/sync/ledger.ts"
import type { Amount } from "../../core/sync/render/progress.ts"
import { schedule } from "../../core/sync/schedule.ts"
import type { Snapshot } from "../../core/sync/snapshot.ts"
import { journalEntries } from "../../core/sync/undo/journal.ts"
import { expired, type Run } from "../../core/sync/undo/runs.ts"
import type { Endpoint, EndpointError } from "./endpoint.ts"
import { interpret, type Settled } from "./interpreter.ts"
import type { Beginning, Flush } from "./messages.ts"
import type { Transfer } from "./transfer.ts"

export interface Performance extends Pick<Beginning, "kind" | "undoes"> {
  readonly plan: Plan
  readonly destination: Endpoint
  /** What the plan was made from, or checked against. */
  readonly snapshot: Snapshot
  readonly transfer: Transfer
  readonly fsync: boolean
  /** Earlier runs to drop first, to make room. */
  readonly drop: ReadonlyArray<Run>
}

export interface Observer {
  /** `progress` may be called at any time from then on. */
  readonly onStart?: (progress: () => Amount) => void
  readonly onSettled?: (settled: Settled, outcomes: ReadonlyArray<Outcome | undefined>) => void
}

export interface Report {
  /** For each action of the plan, in order. */
  readonly outcomes: ReadonlyArray<Outcome | undefined>
  /** What undo now holds for the destination. */
  readonly runs: ReadonlyArray<Run>
}

/** Up to this many changes are flushed one by one, rather than with everything else on their disk. */
const FEW = 32
const JOURNAL_CHUNK = { items: Infinity, bytes: 4 << 20 }

/** The journal knows of every change before the first is made. */
const begin = (run: Performance, beginning: Omit<Beginning, "journal">): Effect.Effect<void, EndpointError> =>
  Effect.gen(function* () {
    const { destination, plan, snapshot, kind } = run
    const { path, traits } = destination.site
    const journal = (): Iterable<string> =>
      journalLines({
        destination: path,
        resolution: traits.resolution,
        entries: journalEntries(plan.actions, snapshot),
      })
    const chunks = kind === "unkept" ? [[]] : inBatches(journal(), JOURNAL_CHUNK, (line) => line.length)
    for (const [index, lines] of chunks.entries()) {
      const chunk = { bytes: Buffer.from([...lines, ""].join("\n")), more: index < chunks.length - 1 }
      yield* index === 0 ? destination.begin({ ...beginning, journal: chunk }) : destination.extendJournal(chunk)
    }
  })

const expire = (destination: Endpoint, runs: ReadonlyArray<Run>): Effect.Effect<ReadonlyArray<Run>, EndpointError> =>
  Effect.flatMap(Clock.currentTimeMillis, (now) => {
    const drop = expired(runs, now, destination.site.space?.free).map(({ id }) => id)
    return drop.length === 0 ? Effect.succeed(runs) : destination.retire({ undone: [], drop })
  })

export const perform = (run: Performance, observer: Observer = {}): Effect.Effect<Report, EndpointError> =>
  Effect.gen(function* () {
    const { plan, destination, transfer, kind, undoes } = run
    const { site } = destination
    const steps = schedule(plan.actions, run.snapshot, site.account)
    const ledger = new Ledger(plan.actions, steps.settles)
    const changes = plan.actions.filter(isChange).length
    if (changes === 0) return { outcomes: ledger.outcomes, runs: yield* expire(destination, site.runs) }

    const flush: Flush = !run.fsync ? "none" : changes <= FEW || !site.traits.flushesWhole ? "each" : "batch"
    const drop = run.drop.map(({ id }) => id)
    yield* begin(run, { kind, undoes, flush, drop, rootMode: steps.rootMode, ifStopped: steps.shutting })
    let files = 0
    observer.onStart?.(() => ({ files, bytes: transfer.bytesCopied() }))
    const events = interpret({ destination, transfer, ledger, flush, onWritten: (count) => (files += count) }, steps)
    yield* Stream.runForEach(events, (settled) => Effect.sync(() => observer.onSettled?.(settled, ledger.outcomes)))
    const runs = yield* destination.finish({ complete: ledger.isComplete })
    return { outcomes: ledger.outcomes, runs: yield* expire(destination, runs) }
  })
