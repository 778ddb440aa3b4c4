import type { JobName } from "../jobs/index.ts"

/** The cells of memory that a worker shares with the main thread. */
export const Cell = { ready: 0, stopUpTo: 1, bytesDone: 2 } as const
export const CELLS = 3

export interface Assignment {
  /** From 1 up. The jobs up to the number in `stopUpTo` are no longer wanted. */
  readonly number: number
  readonly name: JobName
  readonly input: never
}

export type Report = { readonly output: unknown } | { readonly error: string }
