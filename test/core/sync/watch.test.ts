import * as Effect from "effect/Effect"
import * as TestClock from "effect/TestClock"
import * as TestContext from "effect/TestContext"
import { describe, expect, it } from "vitest"
import { DEFAULT_OPTIONS } from "../../../src/core/sync/model/options.ts"
import { ActionList } from "../../../src/core/sync/plan/action-list.ts"
import { runsTable } from "../../../src/core/sync/render/log.ts"
import { Agenda } from "../../../src/core/sync/watch/agenda.ts"
import { isEverywhere } from "../../../src/core/sync/watch/area.ts"
import { Deletions } from "../../../src/core/sync/watch/deletions.ts"
import { byMinute, countToJoin, expiredInWatch } from "../../../src/core/sync/watch/retention.ts"
import { waitingOn } from "../../../src/shell/sync/watch/waiting.ts"

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000]

/** Plays `[time, kind, path]` on the test clock, and gives each round after the first as `time: where it looks`. */
const rounds = (script, until, { options, fails = () => [], rhythm } = {}) =>
  Effect.gen(function* () {
    const agenda = new Agenda({ ...DEFAULT_OPTIONS, ...options })
    agenda.rhythm = rhythm ?? agenda.rhythm
    const { next, now, onEvents } = yield* waitingOn(agenda)
    const taken = []
    const run = (round) => {
      const { folders, trees } = round.area
      const where = isEverywhere(round.area) ? ["everywhere"] : [...folders, ...[...trees].map((path) => `${path}/**`)]
      taken.push(`${now()}: ${where.join(" ")}`)
      if (isEverywhere(round.area)) agenda.lookedEverywhere(round, [], now())
      agenda.failures.settle(fails(now()), () => true, now())
    }
    yield* Effect.fork(Effect.forever(Effect.map(next, (round) => round && run(round))))
    for (const [time, kind, path] of script) {
      yield* TestClock.setTime(time)
      onEvents([path ? { kind, path } : { kind }])
    }
    yield* TestClock.setTime(until)
    return taken.slice(1)
  }).pipe(Effect.provide(TestContext.TestContext), Effect.runPromise)

const timesOf = (taken) => taken.map((round) => Number.parseInt(round))
const gapsOf = (times) => times.slice(1).map((time, at) => time - times[at])
const every = (step, count, kind, path) => Array.from({ length: count }, (_, at) => [(at + 1) * step, kind, path])

describe("when a round runs, and where it looks", () => {
  it.each([
    [
      "a save is one round, just after its last event",
      [
        [100, "changed", "d/f"],
        [101, "writing", "d/f"],
        [102, "written", "d/f"],
      ],
      ["103: d"],
    ],
    ["a new folder is looked through", [[100, "tree", "d/e"]], ["104: d d/e/**"]],
    ["a file that stays open is copied once it rests", [[100, "writing", "log"]], ["500: ."]],
    [
      "and other files do not wait for it",
      [
        [100, "writing", "log"],
        [110, "written", "d/f"],
      ],
      ["111: d", "500: ."],
    ],
    [
      "lost events mean everywhere",
      [
        [100, "changed", "f"],
        [101, "overflow"],
      ],
      ["105: everywhere"],
    ],
    ["new rules apply to all below them", [[100, "written", "d/.gitignore"]], ["101: d d/**"]],
    ["nothing, where nothing happens", [], []],
  ])("%s", async (_, script, expected) =>
    expect(await rounds(script, MINUTE, { options: { gitignore: true } })).toEqual(expected),
  )

  it("events that never pause get a round ten times a second", async () => {
    const script = Array.from({ length: 80 }, (_, at) => [100 + at * 3, "changed", `f${at}`])
    expect(timesOf(await rounds(script, SECOND))).toEqual([200, 302, 341])
  })

  it("everywhere once an hour, or as often as polling is asked for", async () => {
    expect(await rounds([], HOUR + 1)).toEqual([`${HOUR}: everywhere`])
    expect(timesOf(await rounds([], 7 * SECOND, { rhythm: { interval: 3000, hasEvents: false } }))).toEqual([
      3000, 6000,
    ])
  })

  it.each(["writing", "written"])(
    "a file that never stops is copied at growing intervals, and at its end: %s",
    async (kind) => {
      const times = timesOf(await rounds(every(100, 300, kind, "log"), MINUTE))
      const gaps = gapsOf(times.filter((time) => time > 3 * SECOND && time <= 30 * SECOND))
      expect(gaps).toEqual(gaps.toSorted((a, b) => a - b))
      expect([gaps.length < 7, gaps.at(-1) > 5 * SECOND, times.at(-1)]).toEqual([true, true, 31 * SECOND])
    },
  )

  it("a person who saves twice a second is not kept waiting", async () => {
    const script = every(500, 40, "written", "f")
    expect(timesOf(await rounds(script, MINUTE))).toEqual(script.map(([time]) => time + 1))
  })

  it("a path that fails is tried at growing intervals, until it works", async () => {
    const fails = (now) => (now < 10 * SECOND ? [{ path: "d/f", cause: "no" }] : [])
    expect(await rounds([], MINUTE, { fails })).toEqual([1000, 3000, 7000, 15_000].map((time) => `${time}: d d/f/**`))
  })

  it("after a sleep of the machine, everywhere", async () => {
    const agenda = new Agenda(DEFAULT_OPTIONS)
    agenda.lookedEverywhere(agenda.take(0), [], 0)
    let wall = 0
    const dozing = {
      unsafeCurrentTimeMillis: () => wall,
      unsafeCurrentTimeNanos: () => BigInt(wall / HOUR) * 5_000_000n,
      sleep: () => Effect.sync(() => (wall += HOUR)),
    }
    const round = await Effect.flatMap(waitingOn(agenda), ({ next }) => next).pipe(
      Effect.withClock(dozing),
      Effect.runPromise,
    )
    expect(isEverywhere(round.area)).toBe(true)
  })
})

describe("deletions", () => {
  const FILE = { kind: "file", size: 1 }
  const named = (count, prefix = "f", from = 0) => Array.from({ length: count }, (_, at) => `${prefix}${from + at}`)
  const deleting = (paths) =>
    new ActionList(
      paths.map((path) => ({
        action: "delete",
        path,
        reason: "extraneous",
        expect: { source: null, destination: FILE },
      })),
    )
  const of = (files, maxDelete) => {
    const deletions = new Deletions(maxDelete)
    deletions.recount(files)
    /** A round finds them, and the review comes when it is due. Gives how many were deleted, and the news. */
    const remove = (paths, at) => {
      deletions.judge(deleting(paths), false, at)
      const { withheld, news } = deletions.judge(deleting(paths), true, deletions.dueAt())
      const done = paths.filter((path) => !withheld.has(path))
      deletions.record(deleting(done), false, at)
      return [done.length, news]
    }
    const add = (paths, at) =>
      deletions.record(
        paths.map((path) => ({ action: "copy", path, expect: { source: FILE, destination: null } })),
        false,
        at,
      )
    return { deletions, remove, add }
  }

  it("wait until none has come for two seconds, and ten at most", () => {
    const { deletions } = of(1000)
    const dues = named(10).map((_, at) => {
      expect(deletions.judge(deleting(named(at + 1)), false, at * SECOND).withheld.size).toBe(at + 1)
      return deletions.dueAt() / SECOND
    })
    expect(dues).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 10])
    expect(deletions.judge(deleting(named(11)), true, 10 * SECOND).withheld.size).toBe(0)
  })

  it("are counted over ten minutes", () => {
    const slowly = (gap) => {
      const { remove } = of(1000)
      return [0, 1, 2].map((piece) => remove(named(200, "f", piece * 200), piece * gap)[0])
    }
    expect([slowly(MINUTE), slowly(11 * MINUTE)]).toEqual([
      [200, 200, 0],
      [200, 200, 200],
    ])
  })

  it("are not counted for files that came within those", () => {
    const { remove, add } = of(30)
    for (const minute of [0, 1, 2]) {
      add(named(500, "built"), minute * MINUTE)
      expect(remove(named(500, "built"), minute * MINUTE + 1)).toEqual([500, undefined])
    }
    add(named(500, "built"), 3 * MINUTE)
    expect(remove(named(500, "built"), 20 * MINUTE)[0]).toBe(0)
  })

  it("stay held however long it takes, each until it returns", () => {
    const { remove } = of(100)
    expect(remove(named(80), 0)).toEqual([0, { holding: 80, cause: "limit" }])
    expect(remove(named(80), HOUR)).toEqual([0, undefined])
    expect(remove([...named(3), "other"], 2 * HOUR)).toEqual([1, undefined])
    expect(remove([], 3 * HOUR)).toEqual([0, "released"])
  })

  it("go by --max-delete, and never take the last file unasked", () => {
    expect([of(100, 5), of(100, "all"), of(6), of(7)].map(({ remove }) => remove(named(6), 0)[0])).toEqual([0, 6, 0, 6])
  })
})

describe("what undo keeps", () => {
  const run = (id, bytes = 4096) => ({ id, kind: "apply", state: "finished", bytes, inside: false })

  it("is a run a minute after 100,000 rounds, and the last rounds one by one", () => {
    const [joined, rounds] = [[], []]
    for (let round = 0; round < 100_000; round++) {
      rounds.push(run(round * 100))
      const old = rounds.splice(0, countToJoin(rounds))
      if (old.length > 0) joined.push(...byMinute([...joined.splice(-1), ...old]).map((runs) => runs.at(-1)))
    }
    expect([joined.length, rounds.length]).toEqual([167, 8])
  })

  it("has a large deletion, whatever small rounds follow, until it is a week old", () => {
    const runs = [run(0, 1e9), ...Array.from({ length: 50 }, (_, at) => run(at + 1, 1e6))]
    const dropped = (now) => expiredInWatch(runs, ({ id }) => id === 0, now, 1e8).map(({ id }) => id)
    expect(dropped(HOUR)).toEqual(Array.from({ length: 39 }, (_, at) => at + 1))
    expect(dropped(8 * 24 * HOUR)).toContain(0)
  })

  it("fits a screen or two in the log, where a large deletion has its own row", () => {
    const rows = Array.from({ length: 10_000 }, (_, at) => ({
      ...run(1.8e12 - at * MINUTE),
      kind: "watch",
      rounds: 10,
      counts: { replaced: 1, deleted: at === 5000 ? 900 : 0 },
    }))
    const table = runsTable(rows)
    expect(table.length).toBeLessThan(60)
    expect(table.filter((line) => line.endsWith("10 rounds: 1 replaced, 900 deleted"))).toHaveLength(1)
    expect(
      table.slice(1).reduce((sum, line) => sum + Number(/([\d,]+) rounds/.exec(line)[1].replace(",", "")), 0),
    ).toBe(100_000)
  })
})
