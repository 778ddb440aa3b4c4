import { Worker as NodeWorker } from "node:worker_threads"
import * as Effect from "effect/Effect"
import type { JobInput, JobName, JobOutput } from "../jobs/index.ts"
import { CELLS, Cell, type Report } from "./worker-protocol.ts"

/** The thread could not be started, so nothing of the job was done. */
export class NeverStarted extends Error {}

type Result = Effect.Effect<unknown, Error>

/** The main thread's end of a worker, which does its jobs in the order given. */
export class Worker {
  readonly #cells = new Float64Array(new SharedArrayBuffer(CELLS * Float64Array.BYTES_PER_ELEMENT))
  readonly #thread: NodeWorker
  readonly #jobs: Array<{ onEnd: (result: Result) => void }> = []
  #given = 0
  #death: Error | undefined

  constructor(script: string) {
    this.#thread = new NodeWorker(script, {
      workerData: this.#cells,
      // Its output is not piped into ours, and its descriptors are opened behind Node's back.
      stdout: true,
      stderr: true,
      trackUnmanagedFds: false,
    })
    this.#thread.on("message", (report: Report) =>
      this.#jobs
        .shift()
        ?.onEnd("output" in report ? Effect.succeed(report.output) : Effect.fail(new Error(report.error))),
    )
    this.#thread.on("error", (error: Error) => {
      this.#death = this.isReady ? error : new NeverStarted()
      for (const job of this.#jobs.splice(0)) job.onEnd(Effect.fail(this.#death))
    })
  }

  get isReady(): boolean {
    return this.#cells[Cell.ready] !== 0
  }

  /** How many jobs it has in hand or waiting. */
  get load(): number {
    return this.#jobs.length
  }

  get bytesDone(): number {
    return this.#cells[Cell.bytesDone]!
  }

  /** An interruption asks the job to stop, and those before it, and waits until it has. */
  run<Name extends JobName>(name: Name, input: JobInput<Name>): Effect.Effect<JobOutput<Name>, Error> {
    return Effect.async((resume) => {
      if (this.#death) return resume(Effect.fail(this.#death))
      const job = { onEnd: resume as (result: Result) => void }
      const number = ++this.#given
      this.#jobs.push(job)
      this.#thread.postMessage({ number, name, input })
      return Effect.async((stopped) => {
        if (!this.#jobs.includes(job)) return stopped(Effect.void)
        this.#cells[Cell.stopUpTo] = Math.max(number, this.#cells[Cell.stopUpTo]!)
        job.onEnd = () => stopped(Effect.void)
      })
    })
  }

  /** Waits for it to have booted, since koffi aborts the whole process if a thread is ended while loading it. */
  dismiss(): Effect.Effect<void> {
    return Effect.suspend(() => {
      if (!this.isReady && !this.#death) return Effect.zipRight(Effect.sleep(2), this.dismiss())
      this.#thread.unref()
      void this.#thread.terminate()
      return Effect.void
    })
  }
}
