// Carries a schedule out. It knows no flags, and not whether a side is remote.
import * as Chunk from "effect/Chunk"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import { inBatches } from "../../core/sync/schedule/batches.ts"
import type { Flush } from "../../core/sync/schedule/flush.ts"
import type { Outcomes } from "../../core/sync/schedule/outcomes.ts"
import type { Schedule } from "../../core/sync/schedule/schedule.ts"
import { bytesOf, isPlacement, type Step } from "../../core/sync/schedule/step.ts"
import type { Amend } from "./amend.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Batch, LiveCopy, LiveFiles } from "./live-files.ts"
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
  readonly results: Outcomes
  readonly flush: Flush
  /** No file gets its name before all are written. */
  readonly isOneWave: boolean
  readonly amend: Amend
  /** Missing if a file that has changed since the scan is to fail, and not to be copied as it is now. */
  readonly live: LiveFiles | undefined
  /** Hears of files as soon as they are written, which may be well before they are flushed and settled. */
  readonly onWritten: (files: number) => void
}

/** Files that are being written to are copied so many at a time, since the source holds each open while it waits. */
const LIVE = { items: 64, bytes: Infinity }
const IN_ORDER = { items: 2000, bytes: Infinity }
/** How much is written between two flushes. More would hold up Ctrl-C, and less would keep the disk waiting. */
const WAVE_BYTES = 128 << 20
/** A step counts for at least this much, since a wave is held in memory. */
const LEAST_STEP_BYTES = 16 << 10

/** Tells undo of attributes that came out otherwise than planned. If that fails, undo leaves those entries alone. */
const amendActuals = ({ amend }: Interpreter, { steps, problems }: Batch): Effect.Effect<void> => {
  const actuals = new Map(problems.flatMap(({ id, actual }) => (actual ? [[id, actual]] : [])))
  if (actuals.size === 0) return Effect.void
  return Effect.ignore(
    amend(steps.flatMap(({ id, path }) => (actuals.has(id) ? { path, after: actuals.get(id) } : []))),
  )
}

const execute = (interpreter: Interpreter, steps: ReadonlyArray<Step>): Effect.Effect<Batch, EndpointError> =>
  Effect.gen(function* () {
    const { transfer, results, onWritten, live } = interpreter
    const blocked = results.blocked(steps)
    const ids = new Set(blocked.map(({ id }) => id))
    const problems = yield* transfer.execute(steps.filter(({ id }) => !ids.has(id)))
    onWritten(steps.filter(({ kind }) => kind === "copy").length)
    const batch = { steps, problems: [...blocked, ...problems] }
    yield* amendActuals(interpreter, batch)
    return live?.defer(batch) ?? batch
  })

const settle = ({ results }: Interpreter, { steps, problems }: Batch): Settled => ({
  actions: results.record(steps, problems),
  notices: problems.filter(({ kind, cause }) => kind === "notice" && cause !== "").map(({ cause }) => cause),
})

/** `Stream.fromIterable` would make thousands of batches ahead. */
const oneByOne = <A>(batches: IterableIterator<A>): Stream.Stream<A> => Stream.fromIteratorSucceed(batches, 1)

const inOrder = (interpreter: Interpreter, steps: Iterable<Step>): Stream.Stream<Settled, EndpointError> =>
  Stream.mapEffect(oneByOne(inBatches(steps, IN_ORDER)), (batch) =>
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

const inWaves = ({ isOneWave }: Interpreter) =>
  Sink.foldWeighted({
    initial: Chunk.empty<Batch>(),
    maxCost: isOneWave ? Infinity : WAVE_BYTES,
    cost: (_, { steps }: Batch) => steps.reduce((sum, step) => sum + Math.max(bytesOf(step), LEAST_STEP_BYTES), 0),
    body: (wave, batch) => Chunk.append(wave, batch),
  })

const sideBySide = (
  interpreter: Interpreter,
  batches: IterableIterator<ReadonlyArray<Step>>,
): Stream.Stream<Settled, EndpointError> => {
  const { transfer, flush } = interpreter
  const written = oneByOne(batches).pipe(
    Stream.mapEffect((batch) => execute(interpreter, batch), { concurrency: transfer.lanes, unordered: true }),
  )
  const named =
    flush === "batch"
      ? written.pipe(
          Stream.transduce(inWaves(interpreter)),
          // The next wave is written while this one is flushed.
          Stream.buffer({ capacity: 1 }),
          Stream.mapEffect((wave) => commit(interpreter, Chunk.toReadonlyArray(wave))),
        )
      : written
  return Stream.map(named, (batch) => settle(interpreter, batch))
}

/** Setting up lanes takes milliseconds, which a single batch, such as a saved file, can do without. */
const inAnyOrder = (interpreter: Interpreter, steps: Iterable<Step>): Stream.Stream<Settled, EndpointError> =>
  Stream.suspend(() => {
    const batches = inBatches(steps, interpreter.transfer.batch, bytesOf)
    const [first, second] = [batches.next(), batches.next()]
    if (first.done) return Stream.empty
    function* all(): Generator<ReadonlyArray<Step>> {
      yield* [first.value as ReadonlyArray<Step>, second.value as ReadonlyArray<Step>]
      yield* batches
    }
    if (!second.done) return sideBySide(interpreter, all())
    return execute(interpreter, first.value).pipe(
      Effect.flatMap((batch) => (interpreter.flush === "batch" ? commit(interpreter, [batch]) : Effect.succeed(batch))),
      Effect.map((batch) => settle(interpreter, batch)),
      Stream.fromEffect,
    )
  })

const copyLive = (interpreter: Interpreter, copies: ReadonlyArray<LiveCopy>): Effect.Effect<Batch, EndpointError> =>
  Effect.gen(function* () {
    const { destination, transfer, flush } = interpreter
    const results = yield* Effect.forEach(
      copies,
      ([step, bytes]) => {
        if (!bytes) return transfer.execute([step])
        const stretch = { position: 0, pieces: [{ kind: "new", length: bytes.length } as const] }
        return destination.execute({ steps: [step], contents: [{ id: step.id, stretch }], bytes })
      },
      { concurrency: transfer.lanes },
    )
    const batch = { steps: copies.map(([step]) => step), problems: results.flat() }
    yield* amendActuals(interpreter, batch)
    return flush === "batch" ? yield* commit(interpreter, [batch]) : batch
  })

const withLiveFiles = (
  interpreter: Interpreter,
  live: LiveFiles,
  { writing, linking }: Schedule,
): Stream.Stream<Settled, EndpointError> => {
  const deferred = Stream.suspend(() => oneByOne(inBatches(live.takeDeferred(), LIVE))).pipe(
    Stream.mapEffect((steps) => live.copyAsTheyAre(steps, (copies) => copyLive(interpreter, copies))),
    Stream.map((batch) => settle(interpreter, batch)),
  )
  const written = Effect.map(Clock.currentTimeMillis, (now) => {
    const { old, young } = live.byAge(writing, now)
    const [first, putOff] = interpreter.isOneWave ? [[], [...old]] : [old, []]
    const rested = Effect.map(young, (steps) => inAnyOrder(interpreter, [...putOff, ...steps]))
    return Stream.concat(inAnyOrder(interpreter, first), Stream.unwrap(rested))
  })
  const linked = Stream.suspend(() => inAnyOrder(interpreter, live.relink(linking)))
  return Stream.concatAll(Chunk.make(Stream.unwrap(written), deferred, linked, deferred))
}

export const interpret = (interpreter: Interpreter, schedule: Schedule): Stream.Stream<Settled, EndpointError> =>
  Stream.concatAll(
    Chunk.make(
      inOrder(interpreter, schedule.clearing),
      interpreter.live
        ? withLiveFiles(interpreter, interpreter.live, schedule)
        : Stream.concat(inAnyOrder(interpreter, schedule.writing), inAnyOrder(interpreter, schedule.linking)),
      inOrder(interpreter, schedule.closing),
    ),
  )
