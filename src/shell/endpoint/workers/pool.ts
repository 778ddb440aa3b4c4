import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Disk } from "../../disk/disk.ts"
import { type JobInput, type JobName, type JobOutput, runJob } from "../operations/index.ts"
import type { Thread } from "../operations/thread.ts"
import { NeverStarted, Worker } from "./worker.ts"
import { claim, newTicket } from "./worker-protocol.ts"

/**
 * - `light`: a few milliseconds, and one of few. The main thread does it unless a worker is free.
 * - `shared`: a few milliseconds, but one of many. Whichever thread is free first takes it, the main one too.
 * - `batch`: too long for the main thread, which must notice Ctrl-C. Each worker has the next waiting, so as not to idle.
 * - `heavy`: of any length, so two never wait for the same worker.
 * - `waiting`: mostly waits for the disk, so it takes no turn from the others.
 */
export type Weight = "light" | "shared" | "batch" | "heavy" | "waiting"

/** The weight of a job on so many entries and bytes. The main thread does a light one sooner than a worker starts. */
export const weigh = (items: number, bytes: number): Weight =>
  bytes > 64 << 20 ? "heavy" : items > 200 || bytes > 8 << 20 ? "batch" : "light"

export interface Pool {
  readonly disk: Disk
  readonly size: number
  /** How many `waiting` jobs are worth running at once. */
  readonly mostWaiting: number
  readonly hasWorkers: () => boolean
  readonly bytesDone: () => number
  readonly run: <Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    weight: Weight,
  ) => Effect.Effect<JobOutput<Name>, unknown>
}

export interface PoolSettings {
  readonly disk: Disk
  readonly size: number
  readonly mostWaiting?: number | undefined
  /** Without it, every job runs on the main thread. */
  readonly workerScript?: string | undefined
  /** Called every few milliseconds while a job holds the main thread. */
  readonly whileBusy?: (() => void) | undefined
}

const MAIN_THREAD = -1
const IDLE_MILLISECONDS = 10_000

/** A signal is only seen when the event loop gets a turn. */
const yieldToSignals = Effect.async<void>((resume) => void setImmediate(() => resume(Effect.void)))

/** Starts workers as they are needed, and ends them with the scope. */
export const makePool = ({
  disk,
  size,
  mostWaiting = size,
  workerScript,
  whileBusy = () => {},
}: PoolSettings): Effect.Effect<Pool, never, Scope> =>
  Effect.gen(function* () {
    let workers: Worker[] = []
    /** The workers that are on a `heavy` or `waiting` job, behind which no other should queue. */
    const engaged = new Map<Worker, Weight>()
    const turns = {
      mainThread: yield* Effect.makeSemaphore(1),
      batch: yield* Effect.makeSemaphore(size * 2),
      heavy: yield* Effect.makeSemaphore(size),
    }
    let script = workerScript
    let bytesDoneHere = 0
    const here: Thread = { disk, checkpoint: whileBusy, advance: (bytes) => void (bytesDoneHere += bytes) }
    yield* Effect.addFinalizer(() => Effect.sync(() => workers.forEach((worker) => worker.stop())))

    // A thread may fail to start, under a low limit of open files. Jobs are then slower, and no less right.
    const startWorker = (): Worker | undefined => {
      try {
        return script === undefined ? undefined : workers[workers.push(new Worker(script)) - 1]
      } catch {
        return (script = undefined)
      }
    }

    /** Others are started in their place, as they are needed. */
    const dismiss = (isUnwanted: (worker: Worker, at: number) => boolean): void => {
      for (const worker of workers.filter(isUnwanted)) {
        bytesDoneHere += worker.bytesDone
        workers = workers.filter((each) => each !== worker)
        worker.stop()
      }
    }
    // Each holds tens of megabytes, which a watch would otherwise keep for good.
    const whenIdle = setTimeout(() => dismiss(({ load }, at) => at > 0 && load === 0), IDLE_MILLISECONDS).unref()
    yield* Effect.addFinalizer(() => Effect.sync(() => clearTimeout(whenIdle)))

    const leastLoaded = (among: ReadonlyArray<Worker>): Worker | undefined =>
      among.toSorted((a, b) => a.load - b.load)[0]

    const choose = (weight: Exclude<Weight, "shared">): Worker | undefined => {
      if (script === undefined) return undefined
      if (weight === "light") return workers.find(({ isReady, load }) => isReady && load === 0)
      if (weight === "waiting") return workers.find(({ load }) => load === 0) ?? startWorker()
      // After a large scan the rest will be needed too, and they can boot while folders are made.
      if (workers.length > 0 && workers.length < size) startWorker()
      const working = workers.filter((worker) => engaged.get(worker) !== "waiting").slice(0, size)
      const best = leastLoaded(working.filter((worker) => !engaged.has(worker))) ?? leastLoaded(working)
      return best?.load === 0 || working.length >= size ? best : startWorker()
    }

    const runIn = <Name extends JobName>(worker: Worker, name: Name, input: JobInput<Name>, weight: Weight) => {
      if (weight !== "heavy" && weight !== "waiting") return worker.run(name, input)
      engaged.set(worker, weight)
      return Effect.ensuring(
        worker.run(name, input),
        Effect.sync(() => engaged.delete(worker)),
      )
    }

    const runHere = <Name extends JobName>(name: Name, input: JobInput<Name>) =>
      Effect.try({ try: () => runJob(here, name, input), catch: (error) => error })

    const onMainThread = <A, E>(job: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
      turns.mainThread.withPermits(1)(Effect.flatMap(yieldToSignals, job))

    /** While the main thread does a job it can hand out none. So all threads hear of each, and none waits for another. */
    const share = <Name extends JobName>(
      name: Name,
      input: JobInput<Name>,
    ): Effect.Effect<JobOutput<Name>, unknown> => {
      while (workers.length < size - 1 && startWorker());
      const ticket = newTicket()
      const offers = workers
        .slice(0, size - 1)
        .map((worker, at) => worker.offer(name, input, { ticket, claimant: at + 1 }))
      const elsewhere = (): (typeof offers)[number] | undefined => offers[claim(ticket, MAIN_THREAD) - 1]
      return onMainThread(
        (): Effect.Effect<unknown, unknown> => (elsewhere() ? Effect.void : runHere(name, input)),
      ).pipe(
        Effect.flatMap((output) => elsewhere() ?? Effect.succeed(output as JobOutput<Name>)),
        Effect.onInterrupt(() => Effect.ignore(elsewhere() ?? Effect.void)),
      )
    }

    const run: Pool["run"] = (name, input, weight) => {
      whenIdle.refresh()
      dismiss(({ hasDied }) => hasDied)
      if (weight === "shared") return Effect.suspend(() => share(name, input))
      const inline = runHere(name, input)
      const fallBack = Effect.suspend(() => ((script = undefined), inline))
      const inWorker = (worker: Worker | undefined): Effect.Effect<JobOutput<typeof name>, unknown> | undefined =>
        worker &&
        Effect.catchIf(
          runIn(worker, name, input, weight),
          (error) => error instanceof NeverStarted,
          () => fallBack,
        )
      const job = Effect.suspend(
        () => inWorker(choose(weight)) ?? onMainThread(() => inWorker(choose(weight)) ?? inline),
      )
      return weight === "light" || weight === "waiting" ? job : turns[weight].withPermits(1)(job)
    }
    return {
      disk,
      size,
      mostWaiting,
      run,
      hasWorkers: () => workers.length > 0,
      bytesDone: () => workers.reduce((sum, worker) => sum + worker.bytesDone, bytesDoneHere),
    }
  })
