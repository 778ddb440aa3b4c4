import fs from "node:fs"
import { setImmediate, setTimeout } from "node:timers/promises"
import fc from "fast-check"
import { expect, it } from "vitest"
import { placeFiles } from "../../../src/core/history/share/files.ts"
import { openSegment, sealSegment } from "../../../src/shell/history/share/seal.ts"
import { EFFORT } from "../../support/on-pairs.ts"
import { removeTree, scratch } from "../../support/sandbox.ts"
import { KEY, machine, memoryPlace } from "../../support/sharing.ts"

const YEAR = 365 * 86_400_000

const sharing = async (names, settings = {}, root = scratch()) => {
  const place = memoryPlace()
  const machines = names.map((name) => machine(`${root}/${name}`, name, place, settings[name]))
  for (const each of machines) await each.start()
  const settle = async (these = machines) => {
    for (const each of [...these, ...these]) await each.exchange()
  }
  return { root, place, machines, settle }
}

/** All that the place holds, decrypted. */
const plainOf = ({ files }) =>
  [...files].flatMap(([name, bytes]) => openSegment(KEY, placeFiles([{ name }])[0].id, bytes).lines).join("\n")

const importing = (text) => (history) => history.import({ name: "history", bytes: Buffer.from(text) })
const counted = async (each) => (await each.list()).map(({ text, count }) => `${text} ${count}`)

const who = fc.nat(2)
const text = fc.constantFrom("a", "b", "c", "d")
const anyStep = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("add"), who, text }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom("remove", "remove", "end", "compact"), who, text }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("repeat", "repeat", "empty"), who, pick: fc.nat() }) },
  {
    weight: 5,
    arbitrary: fc.record({
      kind: fc.constant("exchange"),
      who,
      fates: fc.array(fc.constantFrom("whole", "whole", "late", "cut"), { minLength: 3, maxLength: 3 }),
      callsLeft: fc.constantFrom(Infinity, Infinity, Infinity, 0, 1, 2),
    }),
  },
)

it("once all have exchanged, all lists are equal, nothing is doubled or lost, and nothing removed is back", () => {
  const root = scratch()
  const play = async (steps) => {
    const folder = fs.mkdtempSync(`${root}/`)
    const { place, machines, settle } = await sharing(["m0", "m1", "m2"], {}, folder)
    const [added, removed, everWritten, everRemoved] = [[], new Set(), new Map(), new Set()]
    for (const { kind, who, text, fates, callsLeft, pick } of steps) {
      const it = machines[who]
      if (kind === "add") added.push({ id: it.add(text), text, who })
      if (kind === "compact") await it.history((history) => history.compact)
      if (kind === "end") for (const use of added) if (use.who === who && use.text === text) it.end(use.id, 3)
      if (kind === "remove") {
        const doomed = (await it.history((history) => history.uses)).filter((use) => use.text === text)
        for (const { id } of doomed) removed.add(id)
        await it.remove(text)
        everRemoved.add(text)
      }
      if (kind === "empty") place.files.clear()
      if (kind === "repeat" && everWritten.size > 0) {
        const [name, bytes] = [...everWritten][pick % everWritten.size]
        place.put(who === 0 ? name : name.replace(".hyla", " (conflicted copy).hyla"), bytes)
      }
      if (kind === "exchange") {
        const before = [...place.files.keys()]
        const fateOf = (name) => fates[before.indexOf(name) % 3] ?? "whole"
        place.callsLeft = callsLeft
        const view = (name, bytes) => ({ whole: bytes, cut: bytes.subarray(0, bytes.length - 300) })[fateOf(name)]
        await it.exchange(view).catch((error) => expect(error.message).toBe("cut off"))
        place.callsLeft = Infinity
      }
      for (const file of place.files) if (!file[0].includes(" ")) everWritten.set(...file)
    }
    await settle()
    await settle()
    // A machine that comes last has only the place to go by.
    machines.push(machine(`${folder}/m3`, "m3", place))
    await machines[3].start()
    const all = []
    for (const each of machines) all.push(await each.history((history) => history.uses))
    const [first, ...others] = all.map((uses) => uses.map(({ id, text, count, time }) => ({ id, text, count, time })))
    for (const other of others) expect(other).toEqual(first)
    for (const each of machines) expect(await counted(each)).toEqual(await counted(machines[0]))
    const ids = new Set(first.map(({ id }) => id))
    const plain = plainOf(place)
    for (const { id, text } of added) {
      if (removed.has(id)) expect([ids.has(id), plain.includes(`${id}\t2\tuse`)], id).toEqual([false, false])
      else if (!everRemoved.has(text)) expect(ids).toContain(id)
    }
    removeTree(folder)
    // The runner must be heard now and then.
    await setImmediate()
  }
  return fc.assert(fc.asyncProperty(fc.array(anyStep, { maxLength: 40, size: "max" }), play), { numRuns: 40 * EFFORT })
})

it("a command that is run again after its removal stays, whichever news comes first", async () => {
  const { place, machines, settle } = await sharing(["a", "b", "c"])
  const [a, b, c] = machines
  a.add("make")
  await settle()
  await a.remove("make")
  const before = new Set(place.files.keys())
  await a.exchange()
  const late = [...place.files.keys()].filter((name) => !before.has(name))
  await b.exchange()
  const id = b.add("make")
  await b.exchange()
  await c.exchange((name, bytes) => (late.includes(name) ? undefined : bytes))
  await settle()
  for (const each of machines) expect(await each.history((history) => history.uses)).toMatchObject([{ id }])
})

it("how a command ended follows it, and --matching takes a folder off everywhere", async () => {
  const { place, machines, settle } = await sharing(["a", "b"])
  const [a, b] = machines
  const ids = ["spooled", "compacted"].map((text) => a.add(text, "/hunter2"))
  await settle()
  a.end(ids[0], 1)
  await a.history((history) => history.compact)
  a.end(ids[1], 2)
  await b.history((history) => history.remove({ containing: "hunter2" }))
  await settle([b, a])
  expect(await b.list()).toMatchObject([1, 2].map((status) => ({ status, host: "a", count: 1, cwd: undefined })))
  expect([await a.list({ cwd: "/hunter2" }), plainOf(place).includes("hunter2")]).toEqual([[], false])
})

it.each([
  ["cloned to another machine", "clone"],
  ["cloned with its name, or restored from a backup", "a"],
])("a home that is %s doubles and loses nothing", async (_, name) => {
  const { root, place, machines, settle } = await sharing(["a", "b"])
  const [a, b] = machines
  a.add("sent")
  await settle()
  a.add("unsent")
  const copy = a.copyTo(`${root}/copy`, name)
  for (let turn = 0; turn < 14; turn++)
    for (const each of [a, a, copy]) await (each.add(each === a ? "x" : "y"), each.exchange())
  await settle([a, b, copy])
  for (const each of [a, b, copy]) expect(await counted(each)).toEqual(["sent 1", "unsent 1", "x 28", "y 14"])
  const files = [...place.files.keys()]
  await settle([a, b, copy])
  expect([...place.files.keys()]).toEqual(files)
})

it("the commands of a clock that is a year ahead do not stay on top, and removals work both ways", async () => {
  const { machines, settle } = await sharing(["fast", "b"], { fast: { ahead: YEAR } })
  const [fast, b] = machines
  for (const text of ["early", "secret", "shared"]) fast.add(text)
  await settle()
  await b.remove("secret")
  await fast.remove("shared")
  await settle()
  for (const text of ["shared", "late"]) b.add(text)
  await settle()
  expect([await b.texts(), (await fast.texts()).sort()]).toEqual([
    ["early", "shared", "late"],
    ["early", "late", "shared"],
  ])
})

it("a shell's history that both have imported counts once, and what one had removed stays so", async () => {
  const root = scratch()
  const place = memoryPlace()
  const [a, b] = ["a", "b"].map((name) => machine(`${root}/${name}`, name, place))
  await b.history(importing("older\n"))
  for (const each of [a, b]) await each.history(importing(": 1700000000:0;make\n: 1700000001:0;oops\n"))
  await b.remove("oops")
  for (const each of [a, b]) await each.start()
  for (const each of [a, b]) await each.history(importing("ls\nls\n"))
  for (const each of [a, b, a]) await each.exchange()
  for (const each of [a, b]) expect(await counted(each)).toEqual(["older 1", "ls 2", "make 1"])
})

it("at joining, neither side's old removal erases a command that is in use", async () => {
  const { root, place, machines } = await sharing(["a"])
  const [a, b] = [machines[0], machine(`${root}/b`, "b", place)]
  for (const each of [a, b]) for (const text of ["theirs", "ours", "secret"]) each.add(text)
  await a.remove("theirs", "secret")
  await b.remove("ours")
  await setTimeout(2)
  for (const text of ["theirs", "ours"]) a.add(text)
  await a.exchange()
  await b.start()
  await a.exchange()
  for (const each of [a, b]) expect(await counted(each)).toEqual(["theirs 2", "ours 2"])
})

it("a command that is not here can still be removed from the others", async () => {
  const { place, machines, settle } = await sharing(["a", "b"])
  const [a, b] = machines
  for (const text of ["secret", "kept"]) a.add(text)
  await settle()
  await a.history((history) => history.clean(1))
  expect(await a.remove("secret")).toEqual([])
  await settle()
  expect([await b.texts(), plainOf(place).includes("secret")]).toEqual([["kept"], false])
})

it.each([300_000, YEAR])("commands keep their order if a clock is %i ms ahead", async (ahead) => {
  const { machines } = await sharing(["fast", "b"], { fast: { ahead } })
  const [fast, b] = machines
  const texts = [..."abcdefgh"]
  for (const text of texts) await (fast.add(text), setTimeout(text < "e" ? 0 : 20).then(() => fast.exchange()))
  await b.exchange()
  expect(await b.texts()).toEqual(texts)
})

it("a use that was moved counts once when it comes again, and a clock that was set back moves none", async () => {
  const clock = { ahead: -120_000 }
  const { machines } = await sharing(["a", "b"], { b: clock })
  const [a, b] = machines
  await (a.add("one"), a.exchange())
  await b.exchange()
  clock.ahead = 0
  await b.start()
  expect(await counted(b)).toEqual(["one 1"])
  clock.ahead = -50 * YEAR
  const id = a.add("two")
  for (const each of machines) await each.exchange()
  expect((await b.list())[1].time).toBe(Number.parseInt(id))
})

it("a machine that starts again clears a damaged file of its own", async () => {
  const { place, machines } = await sharing(["a"])
  await (machines[0].add("kept"), machines[0].exchange())
  ;[...place.files.values()].at(-1)[700] ^= 1
  expect([(await machines[0].start()).flawed, plainOf(place)]).toEqual([[], expect.stringContaining("kept")])
})

it("any changed byte has its file named and skipped, and its writer mends it", async () => {
  const { place, machines, settle } = await sharing(["a", "b", "c"])
  const [a, b, c] = machines
  for (const each of [a, c]) await (each.add(`from ${each === a ? "a" : "c"}`), each.exchange())
  const [name, bytes] = [...place.files].at(-2)
  const changed = (at) => Buffer.from(bytes).fill(bytes[at] ^ 2, at, at + 1)
  const outcomes = new Set(Array.from(bytes, (_, at) => openSegment(KEY, name.slice(0, 25), changed(at))))
  expect(outcomes).toEqual(new Set(["damaged", "incomplete"]))
  place.put(name, changed(bytes.length - 1))
  expect([(await b.exchange()).flawed, await b.texts()]).toEqual([[[name, "damaged"]], ["from c"]])
  await settle()
  expect([(await b.exchange()).flawed, await b.texts()]).toEqual([[], ["from a", "from c"]])
})

it("a wrong key, and a place of a newer hyla, are refused with nothing changed", async () => {
  const { root, place, machines } = await sharing(["a"])
  const stranger = machine(`${root}/stranger`, "stranger", place)
  const files = new Map(place.files)
  await expect(stranger.start(Buffer.alloc(32, 8))).rejects.toThrow("this is not its key")
  expect([place.files, fs.readdirSync(stranger.store.sharing), fs.existsSync(stranger.store.snapshot)]).toEqual([
    files,
    [],
    false,
  ])
  const id = "00000000-0000000000000000"
  place.put(`${id}.hyla`, sealSegment(KEY, id, { header: {}, lines: [] }, 2))
  machines[0].add("unsent")
  await expect(machines[0].exchange()).rejects.toThrow("a newer hyla")
  expect(place.files.size).toBe(files.size + 1)
})

it("a retired machine's commands stay, can be removed from the place, and fill it again", async () => {
  const { root, place, machines, settle } = await sharing(["a", "gone"])
  const [a, gone] = machines
  for (const text of ["kept", "secret"]) gone.add(text)
  await settle()
  await a.remove("secret")
  await a.exchange()
  expect(plainOf(place)).toContain("secret")
  await a.retire("gone")
  expect([
    plainOf(place).includes("secret"),
    new Set([...place.files.keys()].map((name) => name.slice(0, 8))).size,
  ]).toEqual([false, 1])
  place.files.clear()
  await a.exchange()
  const next = machine(`${root}/next`, "next", place)
  await next.start()
  expect(await next.list()).toMatchObject([{ text: "kept", host: "gone" }])
})

it("clean stays local, and what is done while sharing is off arrives later", async () => {
  const { machines, settle } = await sharing(["a", "b"])
  const [a, b] = machines
  for (const text of ["one", "two", "three"]) a.add(text)
  await settle()
  await b.history((history) => history.clean(1))
  await settle()
  expect([await a.texts(), await b.texts()]).toEqual([["one", "two", "three"], ["three"]])
  await a.stop()
  await a.remove("three")
  a.add("four")
  await a.start()
  await settle()
  expect(await b.texts()).toEqual(expect.not.arrayContaining(["three"]))
  expect(await b.texts({ limit: 1 })).toEqual(["four"])
})

it("the files stay few, and an exchange moves what is new, however much there is", async () => {
  const movedWith = async (size, turns) => {
    const { place, machines, settle } = await sharing(["a", "b"])
    await machines[0].history(
      importing(Array.from({ length: size }, (_, at) => `: ${1.7e9 + at}:0;make ${at}\n`).join("")),
    )
    await settle()
    const snapshots = () => machines.map(({ store }) => fs.statSync(store.snapshot).ino)
    const before = snapshots()
    place.moved = 0
    for (let turn = 0; turn < turns; turn++) {
      machines[0].add(`new ${turn}`)
      for (const each of machines) await each.exchange()
    }
    expect([snapshots(), (await machines[1].list()).length]).toEqual([before, size + turns])
    expect(place.files.size).toBeLessThan(25)
    return place.moved / turns
  }
  expect(await movedWith(20_000, 40)).toBeLessThan(1.2 * (await movedWith(10, 40)))
})
