import * as Effect from "effect/Effect"
import { Failed, Refused } from "../errors.ts"
import { errorCode } from "../process/system-error.ts"
import { StoreError } from "./store-error.ts"

export type HistoryError = Refused | Failed

/** What was thrown while working on `path`, in one line. */
export const historyError = (path: string, error: unknown): HistoryError => {
  if (error instanceof StoreError)
    return new (error.outcome === "refused" ? Refused : Failed)({ message: error.message })
  const where = error instanceof Error && "path" in error ? String(error.path) : path
  return new Failed({
    path: where,
    cause: error,
    remedy: errorCode(error) === "EACCES" ? "check its owner and mode" : "",
  })
}

/** Runs plain, synchronous calls on `path` as one Effect. */
export const attempt = <A>(path: string, calls: () => A): Effect.Effect<A, HistoryError> =>
  Effect.try({ try: calls, catch: (error) => historyError(path, error) })
