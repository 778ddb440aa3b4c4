import fs from "node:fs"
import { hostname } from "node:os"
import * as Effect from "effect/Effect"
import fc from "fast-check"
import { afterEach, beforeEach, expect, it, vi } from "vitest"
import { KINDS } from "../../../src/core/history/kinds.ts"
import { storeOf } from "../../../src/shell/history/layout.ts"
import { listTexts } from "../../../src/shell/history/list.ts"
import { HistoryStore } from "../../../src/shell/history/service.ts"
import { scratch } from "../../support/sandbox.ts"

const run = Effect.runPromise

const textsOf = (store) => [...listTexts(store, {})].flat()

const opened = (kind = "commands") => {
  const data = scratch()
  const history = Effect.runSync(Effect.provide(HistoryStore, HistoryStore.layer(kind, data)))
  return { history, store: storeOf(KINDS[kind], data) }
}

beforeEach(() => void vi.stubEnv("XDG_CONFIG_HOME", scratch()))
afterEach(() => void vi.unstubAllEnvs().restoreAllMocks())

it("behaves as a list of uses, through any mix of adding, removing, cleaning and compacting", async () => {
  const text = fc.constantFrom("a", "b", "c\nd", "e\\n", "\udce9")
  const step = fc.oneof(
    { weight: 4, arbitrary: text.map((one) => [({ add }) => add(one), (uses) => [...uses, one]]) },
    text.map((one) => [({ remove }) => remove({ entries: [one] }), (uses) => uses.filter((use) => use !== one)]),
    fc.constant([({ clean }) => clean(1), (uses) => uses.filter((use) => use === uses.at(-1))]),
    fc.constant([({ compact }) => compact, (uses) => uses]),
  )
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 14, size: "max" }), async (steps) => {
      const { history, store } = opened()
      let uses = []
      for (const [real, model] of steps) {
        await run(real(history))
        uses = model(uses)
        const distinct = uses.filter((use, at) => uses.lastIndexOf(use) === at)
        expect(textsOf(store)).toEqual(distinct)
        const counted = distinct.map((one) => ({ text: one, count: uses.filter((use) => use === one).length }))
        expect(await run(history.list())).toMatchObject(counted)
      }
    }),
    { numRuns: 20 },
  )
})

it("a reader starts again when a compaction takes the spools from under it", async () => {
  const { history, store } = opened()
  await run(history.add("spooled"))
  const openSync = fs.openSync
  const spy = vi.spyOn(fs, "openSync").mockImplementation((path, ...rest) => {
    if (path.startsWith(store.spools)) {
      spy.mockRestore()
      Effect.runSync(history.compact)
    }
    return openSync(path, ...rest)
  })
  expect(textsOf(store)).toEqual(["spooled"])
  expect(fs.readdirSync(store.spools)).toEqual([])
})

it("a compaction leaves alone what is recorded while it runs", async () => {
  const { history, store } = opened()
  await run(history.add("first"))
  const renameSync = fs.renameSync
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    const name = to.split("/").at(-1)
    Effect.runSync(history.add(`before ${name}`))
    renameSync(from, to)
    Effect.runSync(history.add(`after ${name}`))
  })
  await run(history.compact)
  expect(textsOf(store)).toEqual([
    "first",
    ...["generation", "snapshot", "index"].flatMap((name) => [`before ${name}`, `after ${name}`]),
  ])
})

it.skipIf(process.platform !== "linux")(
  "waits for a live lock, and takes over a dead or an abandoned one",
  async () => {
    const { history, store } = opened()
    await run(history.add("a"))
    const lock = (name) => {
      fs.writeFileSync(`${store.folder}/lock.${name}`, "")
      return `${store.folder}/lock.${name}`
    }
    const aged = (path) => {
      fs.utimesSync(path, 0, 0)
      return path
    }
    const started = fs.readFileSync("/proc/self/stat", "latin1").split(") ").at(-1).split(" ")[19]
    lock(`4194999.1.dead.${hostname()}`)
    lock(`${process.pid}.1.reused.${hostname()}`)
    aged(lock("1.1.abandoned.elsewhere"))
    for (const hold of [
      () => aged(lock(`${process.pid}.${started}.suspended.${hostname()}`)),
      () => lock("4194999.1.live.elsewhere"),
    ]) {
      const held = hold()
      await run(history.compact)
      expect(fs.existsSync(store.snapshot)).toBe(false)
      fs.rmSync(held)
    }
    const live = lock(`${process.pid}..live.${hostname()}`)
    const removing = run(history.remove({ entries: ["a"] }))
    expect(textsOf(store)).toEqual(["a"])
    fs.rmSync(live)
    expect(await removing).toEqual(["a"])
    expect(fs.readdirSync(store.folder).toSorted()).toEqual(["generation", "index", "snapshot", "spool"])
  },
)

it("compacts by itself as it grows, and refuses an entry over a megabyte", async () => {
  const { history, store } = opened()
  await run(history.add("x".repeat(1_000_000)))
  expect(fs.readdirSync(store.spools)).toEqual([])
  expect(await run(Effect.flip(history.add("x".repeat(1_000_001))))).toMatchObject({
    _tag: "Refused",
    message: "an entry may have 1.0 MB at most; nothing was added",
  })
  expect(await run(Effect.flip(history.remove({ containing: "" })))).toMatchObject({ _tag: "Refused" })
  expect(await run(history.uses)).toHaveLength(1)
})

it("ranks folders, and merges through export and import", async () => {
  const [mine, theirs] = [opened("folders").history, opened("folders").history]
  for (const folder of ["/usr/bin", "/usr/bin", "/usr/lib"]) await run(mine.add(folder))
  const bytes = Buffer.from([...(await run(mine.export))].join("\n"))
  expect(await run(theirs.import({ name: "mine", bytes }))).toMatchObject({ format: "hyla", taken: 3 })
  expect(await run(theirs.query(["usr", "i"]))).toEqual(["/usr/bin", "/usr/lib"])
})
