import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Disk } from "../../disk/disk.ts"
import { type JobInput, type JobName, type JobOutput, runJob } from "../jobs/index.ts"
import type { Thread } from "../jobs/thread.ts"
import { NeverStarted, Worker } from "./worker.ts"

/**
 * - `light`: a few milliseconds. It runs on the main thread unless there are workers anyway.
 * - `heavy`: worth starting a worker for.
 * - `waiting`: mostly waits for the disk, so it takes no turn from the others.
 */
export type Weight = "light" | "heavy" | "waiting"

export interface Pool {
  readonly disk: Disk
  readonly size: number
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
  /** Without it, every job runs on the main thread. */
  readonly workerScript?: string | undefined
}

/** A signal is only seen when the event loop gets a turn. */
const yieldToSignals = Effect.async<void>((resume) => void setImmediate(() => resume(Effect.void)))

/** Starts workers as they are needed, and ends them with the scope. */
export const makePool = ({ disk, size, workerScript }: PoolSettings): Effect.Effect<Pool, never, Scope> =>
  Effect.gen(function* () {
    const workers: Worker[] = []
    const idle: Worker[] = []
    const turns = yield* Effect.makeSemaphore(size)
    let script = workerScript
    let bytesDoneHere = 0
    const here: Thread = { disk, checkpoint: () => {}, advance: (bytes) => void (bytesDoneHere += bytes) }
    yield* Effect.addFinalizer(() => Effect.sync(() => workers.forEach((worker) => worker.dismiss())))

    const hire = (path: string): Worker => idle.pop() ?? workers[workers.push(new Worker(path)) - 1]!

    const run: Pool["run"] = (name, input, weight) => {
      const inline = Effect.zipRight(
        yieldToSignals,
        Effect.try({ try: () => runJob(here, name, input), catch: (error) => error }),
      )
      const inWorker = Effect.suspend(() => {
        const path = script
        if (path === undefined) return inline
        return Effect.acquireUseRelease(
          Effect.try({ try: () => hire(path), catch: () => new NeverStarted() }),
          (worker) => worker.run(name, input),
          (worker) => Effect.sync(() => idle.push(worker)),
        ).pipe(
          // Under a low limit of open files, say. The job is slower without threads, and no less right.
          Effect.catchIf(
            (error) => error instanceof NeverStarted,
            () =>
              Effect.zipRight(
                Effect.sync(() => (script = undefined)),
                inline,
              ),
          ),
        )
      })
      return Effect.suspend(() => {
        if (weight === "light" && workers.length === 0) return inline
        return weight === "waiting" ? inWorker : turns.withPermits(1)(inWorker)
      })
    }
    return {
      disk,
      size,
      run,
      hasWorkers: () => workers.length > 0,
      bytesDone: () => workers.reduce((sum, worker) => sum + worker.bytesDone, bytesDoneHere),
    }
  })
