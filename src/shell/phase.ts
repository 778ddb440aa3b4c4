import * as Effect from "effect/Effect"
import { formatDuration } from "../core/text/units.ts"

/** Logs how long a part of a command took, at the level that HYLA_DEBUG=1 shows. */
export const phase =
  (name: string) =>
  <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
    Effect.suspend(() => {
      const began = performance.now()
      const log = Effect.suspend(() => Effect.logDebug(`${name}: ${formatDuration(performance.now() - began)}`))
      return Effect.ensuring(effect, log)
    })
