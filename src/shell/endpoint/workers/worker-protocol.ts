import type { JobName } from "../operations/index.ts"

/** The cells of memory that a worker shares with the main thread. */
export const Cell = { ready: 0, stopUpTo: 1, bytesDone: 2 } as const
export const CELLS = 3

export interface Assignment {
  /** From 1 up. The jobs up to the number in `stopUpTo` are no longer wanted. */
  readonly number: number
  readonly name: JobName
  readonly input: never
  /** Set if the job was offered to several threads. The worker passes over it unless it is the first to `claim` it. */
  readonly offer?: { readonly ticket: Ticket; readonly claimant: number } | undefined
}

/** Shared memory that holds the number of the thread which has taken a job, or 0. */
export type Ticket = Int32Array

export const newTicket = (): Ticket => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))

/** The number of the thread that has the job: this one's, if none had taken it. */
export const claim = (ticket: Ticket, claimant: number): number =>
  Atomics.compareExchange(ticket, 0, 0, claimant) || claimant

/** An error crosses to another thread with its class, message and stack, but without its other fields. */
export type Report =
  | { readonly output: unknown }
  | { readonly error: unknown; readonly code: string | undefined; readonly syscall: string | undefined }
