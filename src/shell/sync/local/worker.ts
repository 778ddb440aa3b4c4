import { Worker as NodeWorker } from "node:worker_threads"
import * as Effect from "effect/Effect"
import type { JobInput, JobName, JobOutput } from "../jobs/index.ts"
import { CELLS, Cell, type Report } from "./worker-protocol.ts"

/** The thread could not be started, so nothing of the job was done. */
export class NeverStarted extends Error {}

/** The main thread's end of a worker. */
export class Worker {
  readonly #cells = new Float64Array(new SharedArrayBuffer(CELLS * Float64Array.BYTES_PER_ELEMENT))
  readonly #thread: NodeWorker
  #death: Error | undefined
  #onEnd: ((result: Effect.Effect<unknown, Error>) => void) | undefined

  constructor(script: string) {
    // Its output is not piped into ours, and its descriptors are opened behind Node's back.
    this.#thread = new NodeWorker(script, {
      workerData: this.#cells,
      stdout: true,
      stderr: true,
      trackUnmanagedFds: false,
    })
    this.#thread.on("message", (report: Report) =>
      this.#end("output" in report ? Effect.succeed(report.output) : Effect.fail(new Error(report.error))),
    )
    this.#thread.on("error", (error: Error) => {
      this.#death = this.#cells[Cell.ready] ? error : new NeverStarted()
      this.#end(Effect.fail(this.#death))
    })
  }

  get bytesDone(): number {
    return this.#cells[Cell.bytesDone]!
  }

  /** An interruption asks the job to stop, and waits until it has. */
  run<Name extends JobName>(name: Name, input: JobInput<Name>): Effect.Effect<JobOutput<Name>, Error> {
    return Effect.async((resume) => {
      if (this.#death) return resume(Effect.fail(this.#death))
      this.#cells[Cell.stop] = 0
      this.#onEnd = resume as (result: Effect.Effect<unknown, Error>) => void
      this.#thread.postMessage({ name, input })
      return Effect.async((stopped) => {
        this.#cells[Cell.stop] = 1
        if (this.#onEnd) this.#onEnd = () => stopped(Effect.void)
        else stopped(Effect.void)
      })
    })
  }

  dismiss(): void {
    this.#thread.unref()
    void this.#thread.terminate()
  }

  #end(result: Effect.Effect<unknown, Error>): void {
    const onEnd = this.#onEnd
    this.#onEnd = undefined
    onEnd?.(result)
  }
}
