import fs from "node:fs"
import { setTimeout } from "node:timers/promises"
import { isDeepStrictEqual } from "node:util"
import * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Stream from "effect/Stream"
import fc from "fast-check"
import { expect, it } from "vitest"
import { portableEvents } from "../../../src/shell/disk/portable/events.ts"
import { realEvents } from "../../../src/shell/disk/real-disk.ts"
import { Endpoints } from "../../../src/shell/endpoint/interface/endpoint.ts"
import { makePool } from "../../../src/shell/endpoint/workers/pool.ts"
import { systemError } from "../../../src/shell/process/system-error.ts"
import { watch } from "../../../src/shell/sync/watch/watch.ts"
import { anyEdit, edit } from "../../support/edits.ts"
import { defaultDisk, inProcess, MIRROR } from "../../support/in-process.ts"
import { EFFORT } from "../../support/on-pairs.ts"
import { checkout, eventually, removeTree, scratch } from "../../support/sandbox.ts"
import { manyFiles } from "../../support/sync-box.ts"
import { file, folder, readTree, writeTree } from "../../support/tree.ts"
import { untilEqual } from "../../support/watching.ts"

const SPEED = 25
const real = Clock.make()
/** The agenda's waits pass this much faster. Files keep their real times. */
const hurried = Object.assign(Clock.make(), {
  unsafeCurrentTimeNanos: () => real.unsafeCurrentTimeNanos() * BigInt(SPEED),
  sleep: (duration) => real.sleep(Duration.unsafeDivide(duration, SPEED)),
})

const START = { a: folder({ a: file("old"), b: folder({ c: file("older") }) }), b: file("oldest") }

/** Runs `body` while a watch mirrors `place`/a to b. */
const whileWatching = (place, { dress, options, ...settings }, body) => {
  const sync = inProcess(`${place}/state`, defaultDisk, dress)
  const seen = []
  const events = watch(sync.request(`${place}/a/`, `${place}/b`, { ...MIRROR, ...options }), {
    undo: true,
    fsync: false,
    rest: 10,
    name: "a test",
    openEvents: realEvents(checkout),
    ...settings,
  })
  const count = (tag) => seen.filter(({ _tag }) => _tag === tag).length
  return sync.run(function* () {
    const shown = Stream.runForEach(events, (event) => Effect.sync(() => seen.push(event)))
    const fiber = yield* Effect.fork(Effect.withClock(shown, hurried))
    const caughtUp = () => untilEqual(`${place}/a`, `${place}/b`)
    const test = Effect.promise(() => eventually(() => count("Ended")).then(() => body({ seen, count, caughtUp })))
    yield* Effect.raceFirst(test, Fiber.join(fiber))
    yield* Fiber.interrupt(fiber)
  })
}

const inPlaces = (...parameters) => {
  const [body, numRuns] = parameters.splice(-2)
  const root = scratch()
  const each = async (...values) => {
    const place = fs.mkdtempSync(`${root}/`)
    writeTree(`${place}/a`, START)
    await body(place, ...values)
    removeTree(place)
  }
  return fc.assert(fc.asyncProperty(...parameters, each), { numRuns: numRuns * EFFORT, endOnFailure: true })
}

const anyStep = fc.record({
  edit: anyEdit,
  pause: fc.constantFrom(0, 0, 1, 10, 30),
  drops: fc.constantFrom(false, false, false, true),
})

it.each([
  ["inotify", realEvents(checkout), undefined, 15],
  ["Node's events", portableEvents, undefined, 6],
  ["polling", undefined, 500, 6],
])("any edits at any pace end with an empty plan, and can be undone: %s", (_, open, poll, numRuns) =>
  inPlaces(
    fc.array(anyStep, { minLength: 1, maxLength: 40, size: "max" }),
    fc.boolean(),
    async (place, steps, isLossy) => {
      let [isDropping, hasDropped, tell] = [false, false, undefined]
      const openEvents = (root, onEvents) => {
        tell = onEvents
        return open(root, (events) => (isDropping ? (hasDropped = true) : onEvents(events)))
      }
      const start = readTree(`${place}/a`)
      let since
      await whileWatching(place, { openEvents, poll }, async ({ seen, caughtUp }) => {
        await setTimeout(2)
        since = Date.now()
        for (const step of [...steps, { pause: 0 }]) {
          isDropping = isLossy && step.drops
          if (hasDropped && !isDropping) tell([{ kind: "overflow" }])
          hasDropped &&= isDropping
          if (step.edit) edit(`${place}/a`, step.edit)
          if (step.pause) await setTimeout(step.pause)
        }
        await caughtUp()
        await eventually(() => seen.at(-1)._tag === "Ended")
        expect(seen.filter(({ _tag }) => _tag === "Interrupted")).toEqual([])
      })
      const sync = inProcess(`${place}/state`)
      expect((await sync.plan(`${place}/a/`, `${place}/b`, MIRROR)).actions).toEqual([])
      if (!isDeepStrictEqual(readTree(`${place}/b`), start)) await sync.undoSince(`${place}/b`, since)
      expect(readTree(`${place}/b`)).toEqual(start)
    },
    numRuns,
  ),
)

const join = (sync, path, pick = (runs) => runs) =>
  sync.run(function* () {
    const endpoint = yield* (yield* Endpoints).open({ path }, "change")
    return yield* endpoint.join({ runs: pick(endpoint.info.runs).map(({ id }) => id), flush: false })
  })

it("undoing joined runs gives what undoing each would have", async () => {
  let [made, left] = [0, 0]
  await inPlaces(
    fc.array(fc.array(anyEdit, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 7 }),
    async (place, rounds) => {
      const [a, b, sync] = [`${place}/a/`, `${place}/b`, inProcess(`${place}/state`)]
      const start = readTree(writeTree(b, START))
      let runs = []
      for (const edits of rounds) {
        for (const each of edits) edit(a, each)
        ;({ runs } = await sync.apply(a, b, MIRROR))
      }
      if (runs.length === 0) return
      await join(sync, b, (all) => all.slice(0, 3))
      made += runs.length
      left += (await join(sync, b)).length
      const { actions } = await sync.undoSince(b, 0)
      expect(actions.filter(({ action }) => action === "skip")).toEqual([])
      expect(readTree(b)).toEqual(start)
    },
    120,
  )
  expect(left).toBeLessThan(made / 2)
})

it("a run that holds somebody's edit of DEST, or a large deletion, is not joined", async () => {
  const place = scratch()
  const [a, b, sync] = [
    writeTree(`${place}/a`, { f: file(), many: folder(manyFiles(21)) }),
    `${place}/b`,
    inProcess(`${place}/state`),
  ]
  const round = (text) => (fs.writeFileSync(`${a}/f`, text), sync.apply(a, b, MIRROR))
  await round("1")
  await round("22")
  fs.writeFileSync(`${b}/f`, "by hand")
  await round("333")
  await round("4444")
  removeTree(`${a}/many`)
  await round("55555")
  expect(await join(sync, b)).toHaveLength(3)
  await sync.undo(b)
  await sync.undo(b)
  expect([fs.readFileSync(`${b}/f`, "utf8"), fs.readdirSync(`${b}/many`).length]).toEqual(["by hand", 21])
})

it("a round looks only at the folder that changed and the way to it, and runs do not pile up", async () => {
  const place = scratch()
  const crowd = () => folder(manyFiles(200))
  writeTree(`${place}/a`, { ...manyFiles(200), other: crowd(), d: folder({ other: crowd(), e: folder(manyFiles(5)) }) })
  let listed = 0
  const dress = (endpoint) => ({
    ...endpoint,
    scan: (request) => Effect.tap(endpoint.scan(request), ({ shard }) => void (listed += shard.rows.length / 7)),
  })
  await whileWatching(place, { dress }, async ({ count }) => {
    for (let round = 0; round < 100; round++) {
      const before = count("Finished")
      listed = 0
      fs.chmodSync(`${place}/a/d/e/f${round % 5}`, 0o600 + (round % 2) * 0o100 + 0o40)
      await eventually(() => count("Finished") > before)
      expect(listed).toBeLessThanOrEqual(2 * 2 * 7)
    }
  })
  const runs = await inProcess(`${place}/state`).run(function* () {
    return (yield* (yield* Endpoints).open({ path: `${place}/b` }, "inspect")).info.runs
  })
  expect(runs.length).toBeLessThan(22)
})

it("a write that leaves size and time as they were arrives, and so does one through another hard link", async () => {
  const place = scratch()
  writeTree(`${place}/a`, {
    f: file("one"),
    d: folder({ x: file("1", { link: 1 }) }),
    e: folder({ y: file("", { link: 1 }) }),
  })
  await whileWatching(place, {}, async ({ caughtUp }) => {
    writeTree(`${place}/a/f`, file("two"))
    await caughtUp()
    fs.appendFileSync(`${place}/a/d/x`, "2")
    await caughtUp()
  })
})

it("polls when the watches run out", async () => {
  const place = scratch()
  writeTree(`${place}/a`, START)
  const add = (path) => {
    if (path !== ".") throw systemError("ENOSPC")
  }
  await whileWatching(
    place,
    { openEvents: () => ({ add, close: () => {}, isReliable: true }) },
    async ({ seen, caughtUp }) => {
      fs.writeFileSync(`${place}/a/a/b/new`, "new")
      await caughtUp()
      expect(seen.find(({ _tag }) => _tag === "Polling").cause).toContain("fs.inotify.max_user_watches")
    },
  )
})

it("a worker that dies is replaced", async () => {
  const workerScript = `${scratch()}/worker.cjs`
  fs.writeFileSync(
    workerScript,
    `const { parentPort, workerData, threadId } = require("node:worker_threads")
     workerData[0] = 1
     parentPort.on("message", ({ input }) => (input === "die" ? process.exit() : parentPort.postMessage({ output: threadId })))`,
  )
  const [first, death, second] = await Effect.gen(function* () {
    const pool = yield* makePool({ disk: defaultDisk, size: 1, workerScript })
    return yield* Effect.forEach(["live", "die", "live"], (input) => Effect.merge(pool.run("digest", input, "heavy")))
  }).pipe(Effect.scoped, Effect.runPromise)
  expect(death.message).toBe("a worker thread has ended")
  expect(second).toBeGreaterThan(first)
})
