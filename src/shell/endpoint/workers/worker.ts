import type { Worker as NodeWorker } from "node:worker_threads"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberId from "effect/FiberId"
import type { JobInput, JobName, JobOutput } from "../operations/index.ts"
import { type Assignment, Cell, type Report } from "./worker-protocol.ts"
import { takeThread } from "./worker-thread.ts"

/** The thread could not be started, so nothing of the job was done. */
export class NeverStarted extends Error {}

type Result = Effect.Effect<unknown, Error>

const resultOf = (report: Report): Result => {
  if ("output" in report) return Effect.succeed(report.output)
  const { error, ...fields } = report
  return error instanceof Error ? Effect.fail(Object.assign(error, fields)) : Effect.die(error)
}

/** The main thread's end of a worker, which does its jobs in the order given. */
export class Worker {
  readonly #cells: Float64Array
  readonly #thread: NodeWorker
  readonly #jobs: Array<{ onEnd: (result: Result) => void }> = []
  #given = 0
  #death: Error | undefined

  constructor(script: string) {
    const { thread, cells } = takeThread(script)
    this.#thread = thread
    this.#cells = cells
    this.#thread.on("message", (report: Report) => this.#jobs.shift()?.onEnd(resultOf(report)))
    const die = (error: Error): void => {
      this.#death ??= this.isReady ? error : new NeverStarted()
      for (const job of this.#jobs.splice(0)) job.onEnd(Effect.fail(this.#death))
    }
    this.#thread.on("error", die).on("exit", () => die(new Error("a worker thread has ended")))
  }

  /** It has worked, and works no more. */
  get hasDied(): boolean {
    return this.#death !== undefined && this.isReady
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

  /** Sends the job at once. The result means something only if this worker turns out to have claimed it. */
  offer<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    offer: Assignment["offer"],
  ): Effect.Effect<JobOutput<Name>, Error> {
    if (this.#death) return Effect.fail(this.#death)
    const result = Deferred.unsafeMake<unknown, Error>(FiberId.none)
    this.#jobs.push({ onEnd: (ended) => Deferred.unsafeDone(result, ended) })
    this.#thread.postMessage({ number: ++this.#given, name, input, offer })
    return Deferred.await(result) as Effect.Effect<JobOutput<Name>, Error>
  }

  stop(): void {
    this.#thread.unref()
    void this.#thread.terminate()
  }
}
