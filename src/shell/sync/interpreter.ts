// Carries a schedule out. It knows no flags, and not whether a side is remote.
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import { inBatches } from "../../core/sync/batches.ts"
import type { Ledger } from "../../core/sync/ledger.ts"
import type { Schedule } from "../../core/sync/schedule.ts"
import { bytesOf, isPlacement, type Problem, type Step } from "../../core/sync/step.ts"
import type { Endpoint, EndpointError } from "./endpoint.ts"
import type { Flush } from "./messages.ts"
import type { Transfer } from "./transfer.ts"

/** Some steps have ended. */
export interface Settled {
  /** The places in the plan of the actions whose outcome is now known. */
  readonly actions: ReadonlyArray<number>
  readonly notices: ReadonlyArray<string>
}

export interface Interpreter {
  readonly destination: Endpoint
  readonly transfer: Transfer
  readonly ledger: Ledger
  readonly flush: Flush
  /** Hears of files as soon as they are written, which may be well before they are flushed and settled. */
  readonly onWritten: (files: number) => void
}

interface Batch {
  readonly steps: ReadonlyArray<Step>
  readonly problems: ReadonlyArray<Problem>
}

const IN_ORDER = { items: 2000, bytes: Infinity }
/** How much is written between two flushes. More would hold up Ctrl-C, and less would keep the disk waiting. */
const WAVE_BYTES = 128 << 20
const BYTES_PER_STEP = 8 << 10

const execute = (
  { transfer, ledger, onWritten }: Interpreter,
  steps: ReadonlyArray<Step>,
): Effect.Effect<Batch, EndpointError> =>
  Effect.suspend(() => {
    const blocked = ledger.blocked(steps)
    const ids = new Set(blocked.map(({ id }) => id))
    return Effect.map(transfer.execute(steps.filter(({ id }) => !ids.has(id))), (problems) => {
      onWritten(steps.filter(({ kind }) => kind === "copy").length)
      return { steps, problems: [...blocked, ...problems] }
    })
  })

const settle = ({ ledger }: Interpreter, { steps, problems }: Batch): Settled => ({
  actions: ledger.record(steps, problems),
  notices: problems.filter(({ kind }) => kind === "notice").map(({ cause }) => cause),
})

const inOrder = (interpreter: Interpreter, steps: ReadonlyArray<Step>): Stream.Stream<Settled, EndpointError> =>
  Stream.mapEffect(Stream.fromIterable(inBatches(steps, IN_ORDER)), (batch) =>
    Effect.map(execute(interpreter, batch), (done) => settle(interpreter, done)),
  )

/** Bytes reach the disk before their name does: a wave is flushed, and only then renamed. */
const commit = ({ destination }: Interpreter, wave: ReadonlyArray<Batch>): Effect.Effect<Batch, EndpointError> => {
  const steps = wave.flatMap((batch) => batch.steps)
  const held = steps.filter(isPlacement).map(({ id }) => id)
  return Effect.map(held.length > 0 ? destination.commit(held) : Effect.succeed([]), (problems) => ({
    steps,
    problems: [...wave.flatMap((batch) => batch.problems), ...problems],
  }))
}

const inWaves = Sink.foldWeighted({
  initial: Chunk.empty<Batch>(),
  maxCost: WAVE_BYTES,
  cost: (_, { steps }: Batch) => steps.reduce((sum, step) => sum + bytesOf(step) + BYTES_PER_STEP, 0),
  body: (wave, batch) => Chunk.append(wave, batch),
})

const inAnyOrder = (interpreter: Interpreter, steps: ReadonlyArray<Step>): Stream.Stream<Settled, EndpointError> => {
  const { transfer, flush } = interpreter
  if (steps.length === 0) return Stream.empty
  const written = Stream.fromIterable(inBatches(steps, transfer.batch, bytesOf)).pipe(
    Stream.mapEffect((batch) => execute(interpreter, batch), { concurrency: transfer.lanes, unordered: true }),
  )
  const named =
    flush === "batch"
      ? written.pipe(
          Stream.transduce(inWaves),
          // The next wave is written while this one is flushed.
          Stream.buffer({ capacity: 1 }),
          Stream.mapEffect((wave) => commit(interpreter, Chunk.toReadonlyArray(wave))),
        )
      : written
  return Stream.map(named, (batch) => settle(interpreter, batch))
}

export const interpret = (interpreter: Interpreter, schedule: Schedule): Stream.Stream<Settled, EndpointError> =>
  Stream.concatAll(
    Chunk.make(
      inOrder(interpreter, schedule.clearing),
      inAnyOrder(interpreter, schedule.writing),
      inAnyOrder(interpreter, schedule.linking),
      inOrder(interpreter, schedule.closing),
    ),
  )
