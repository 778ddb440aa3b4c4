// A worker thread: it runs one job at a time, and loads nothing of Effect.
import { parentPort, workerData } from "node:worker_threads"
import { realDisk } from "../disk/real-disk.ts"
import { errorCode, systemCall } from "../process/system-error.ts"
import { runJob } from "../endpoint/operations/index.ts"
import { Stopped, type Thread } from "../endpoint/operations/thread.ts"
import { type Assignment, Cell, claim, type Report } from "../endpoint/workers/worker-protocol.ts"
import type { Scanned } from "../endpoint/interface/messages.ts"

const cells = workerData as Float64Array
let current = 0
let thread: Thread | undefined

/** Not before the first job: koffi aborts the whole process if an idle thread is ended while loading it. */
const makeThread = (): Thread => ({
  disk: realDisk(__dirname),
  checkpoint: () => {
    if (cells[Cell.stopUpTo]! >= current) throw new Stopped()
  },
  advance: (bytes) => {
    cells[Cell.bytesDone]! += bytes
  },
})

/** The rows of a scan are handed over rather than copied. */
const movable = (output: unknown): ArrayBuffer[] => {
  const rows = (output as Partial<Scanned> | undefined)?.shard?.rows
  return rows && rows.length > 0 ? [rows.buffer as ArrayBuffer] : []
}

parentPort?.on("message", ({ number, name, input, offer }: Assignment) => {
  if (offer && claim(offer.ticket, offer.claimant) !== offer.claimant) {
    return parentPort?.postMessage({ output: undefined } satisfies Report)
  }
  current = number
  try {
    const output = runJob((thread ??= makeThread()), name, input)
    parentPort?.postMessage({ output } satisfies Report, movable(output))
  } catch (error) {
    parentPort?.postMessage({ error, code: errorCode(error), syscall: systemCall(error) } satisfies Report)
  }
})
cells[Cell.ready] = 1
