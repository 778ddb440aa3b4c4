// Work on a store that must have its lock.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { Refused } from "../errors.ts"
import { attempt, type HistoryError } from "./attempt.ts"
import type { Store } from "./layout.ts"
import { ifUnlocked } from "./lock.ts"
import { asOwnerOf } from "./owner.ts"
import { refuseNewerFormat } from "./snapshot.ts"

type Result<A> = Effect.Effect<A, HistoryError>

const TRIES = 2000
const PAUSE_MS = 30

/** Nothing, if another process has the lock. `now` is in milliseconds since 1970. */
export const tryLocked = <A>(store: Store, calls: (now: number) => A): Result<{ readonly result: A } | undefined> =>
  Effect.flatMap(Clock.currentTimeMillis, (now) =>
    attempt(store.folder, () => {
      refuseNewerFormat(store)
      return asOwnerOf(store.folder, () => ifUnlocked(store, () => calls(now)))
    }),
  )

/** Tries for a minute. */
export const persisting = <A>(folder: string, once: Result<A | undefined>): Result<A> =>
  Effect.gen(function* () {
    for (let tries = 0; tries < TRIES; tries++) {
      const done = yield* once
      if (done) return done
      // Two that arrive together both step back, so each waits for a different time.
      yield* Effect.sleep(2 * PAUSE_MS * Math.random())
    }
    return yield* new Refused({
      path: folder,
      cause: "another hyla has been at work here for a minute",
      remedy: "try again",
    })
  })

export const locked = <A>(store: Store, calls: (now: number) => A): Result<A> =>
  Effect.map(persisting(store.folder, tryLocked(store, calls)), ({ result }) => result)
