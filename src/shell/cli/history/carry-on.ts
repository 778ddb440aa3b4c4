import * as Effect from "effect/Effect"
import type { CommandError } from "../../errors.ts"
import { warn } from "./print.ts"

/** Does the job for each item, and names each failure instead of stopping at it. Says whether all went well. */
export const carryOn = <A, R>(
  title: string,
  items: ReadonlyArray<A>,
  job: (item: A) => Effect.Effect<unknown, CommandError, R>,
): Effect.Effect<boolean, never, R> =>
  Effect.forEach(items, (item) =>
    Effect.isSuccess(Effect.tapError(job(item), ({ message }) => Effect.sync(() => warn(title, message)))),
  ).pipe(Effect.map((outcomes) => outcomes.every(Boolean)))
