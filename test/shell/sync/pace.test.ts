import * as Effect from "effect/Effect"
import * as TestClock from "effect/TestClock"
import * as TestContext from "effect/TestContext"
import { expect, it } from "vitest"
import { pacer } from "../../../src/shell/sync/pace.ts"

it("all senders together keep to the rate, and a long pause earns no burst", () =>
  Effect.gen(function* () {
    const pace = pacer(1000)
    let sent = 0
    const send = Effect.forEach(Array(20), () => Effect.map(pace(100), () => (sent += 100)), { concurrency: 6 })
    yield* Effect.fork(send)
    yield* TestClock.adjust(1000)
    expect(sent).toBe(1000)
    yield* TestClock.adjust(60_000)
    yield* Effect.fork(send)
    yield* TestClock.adjust(1000)
    expect(sent).toBe(2000 + 1200)
  }).pipe(Effect.provide(TestContext.TestContext), Effect.runPromise))
