import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"

/** A pause may be made up for by this much, so that the time between two sends is not lost. */
const SLACK_MILLISECONDS = 200

/** Gives a wait for each amount of bytes, after which sending them keeps all senders together within the rate. */
export const pacer = (bytesASecond: number): ((bytes: number) => Effect.Effect<void>) => {
  let due: number | undefined
  return (bytes) =>
    Effect.flatMap(Clock.currentTimeMillis, (now) => {
      due = Math.max(due ?? now, now - SLACK_MILLISECONDS) + (bytes / bytesASecond) * 1000
      return bytes > 0 && due > now ? Effect.sleep(due - now) : Effect.void
    })
}
