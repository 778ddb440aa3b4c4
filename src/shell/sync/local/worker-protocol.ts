import type { JobName } from "../jobs/index.ts"

/** The cells of memory that a worker shares with the main thread. */
export const Cell = { ready: 0, stop: 1, bytesDone: 2 } as const
export const CELLS = 3

export interface Assignment {
  readonly name: JobName
  readonly input: never
}

export type Report = { readonly output: unknown } | { readonly error: string; readonly code: string | undefined }
