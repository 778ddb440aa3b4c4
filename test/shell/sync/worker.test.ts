import * as Effect from "effect/Effect"
import { expect, it } from "vitest"
import { Worker } from "../../../src/shell/sync/local/worker.ts"
import { checkout } from "../../support/sandbox.ts"

it("a worker is not ended before it has loaded its native code", async () => {
  const worker = new Worker(`${checkout}/dist/sync-worker.cjs`)
  expect(worker.isReady).toBe(false)
  await Effect.runPromise(worker.dismiss())
  expect(worker.isReady).toBe(true)
})

it("a worker that cannot start is dismissed all the same, and its job is known not to have begun", async () => {
  const worker = new Worker(`${checkout}/dist/no-such-script.cjs`)
  const error = await Effect.runPromise(Effect.flip(worker.run("digest", { base: { folder: "/" }, files: [] })))
  await Effect.runPromise(worker.dismiss())
  expect(error.constructor.name).toBe("NeverStarted")
})
