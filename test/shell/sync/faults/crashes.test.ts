import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { anyCase, during, EVERY_ACTION, expectSuccess, isPadding, Trial } from "../../../support/disks/trial.ts"
import { watched } from "../../../support/disks/watched.ts"
import { file, folder, symlink, TIME } from "../../../support/tree.ts"

const seeded = (seed) => () => (seed = (seed * 48271) % 0x7fffffff) % 4 > 0

/** Which of the writes that were not flushed are found afterwards. */
const CRASHES = {
  "kill -9": () => () => true,
  "a power cut that loses everything": () => () => false,
  "a power cut that loses the bytes": () => (effect) => effect !== "bytes",
  "a power cut at random": (moment) => seeded(moment * 7919),
}

/** Runs a command to its end, and gives every moment at which it had written something new. */
const momentsOf = async (disk, command) => {
  const moments = new Set()
  const watching = watched(disk, ({ path }, proceed) => {
    if (!isPadding(path)) moments.add(disk.now())
    return proceed()
  })
  expectSuccess(await command(watching))
  return [...moments, disk.now()]
}

const afterEachCrash = async (disk, moments, check) => {
  const seen = new Set()
  for (const moment of moments) {
    for (const [name, arrives] of Object.entries(CRASHES)) {
      const found = disk.restarted(moment, arrives(moment))
      const state = JSON.stringify(found.storage.log.map(({ effect, details }) => effect !== "make" && details.at))
      if (!seen.has(state)) await during(`${name}, at write ${moment}`, () => check(found))
      seen.add(state)
    }
  }
  return seen.size
}

const crashApply = async (settings) => {
  const trial = new Trial(settings)
  const disk = trial.start.restarted()
  const moments = await momentsOf(disk, (watching) => trial.apply(watching))
  trial.expectMirrored(disk.restarted(disk.now(), () => false))
  return afterEachCrash(disk, moments, (found) => trial.expectRecovery(found))
}

const { first: _, ...unlinked } = EVERY_ACTION.source.children
const WITHOUT_LINKS = { ...EVERY_ACTION, source: folder(unlinked) }

it.each([
  ["root, flushing each file", {}],
  ["an ordinary user, in batches, with the undo data in the destination", { uid: 1000, inside: true, flush: "batch" }],
  ["root, on a disk without hard links", { hardLinks: false, trees: WITHOUT_LINKS }],
])("an apply of every kind of action can crash at any moment: as %s", async (_, settings) => {
  expect(await crashApply({ trees: EVERY_ACTION, ...settings })).toBeGreaterThan(50)
})

describe.each(["each", "batch"])("flushing %s", (flush) => {
  it("an apply of any plan can crash at any moment", () =>
    fc.assert(
      fc.asyncProperty(anyCase, async (settings) => void (await crashApply({ ...settings, flush }))),
      { numRuns: 4, endOnFailure: true },
    ))

  it("an undo can crash at any moment, and the next one finishes it", async () => {
    const trial = new Trial({ trees: EVERY_ACTION, flush, uid: 1000 })
    const disk = trial.start.restarted()
    await trial.apply(disk)
    const moments = await momentsOf(disk, (watching) => trial.undo(watching))
    trial.expectRestored(disk.restarted(disk.now(), () => false))
    await afterEachCrash(disk, moments, async (found) => {
      trial.expectWhole(found)
      await trial.expectUndoable(found)
    })
  })

  it("the disk is flushed as the name says", async () => {
    const trial = new Trial({ trees: { source: folder({ a: file("a") }), destination: folder() }, flush })
    const methods = []
    await trial.apply(watched(trial.start, ({ method }, proceed) => (methods.push(method), proceed())))
    expect(methods.includes("flushVolume")).toBe(flush === "batch")
  })
})

it("the time of a symlink is on the disk when the run ends, if that is all that changed", async () => {
  const [source, destination] = [TIME, TIME - 1].map((time) => folder({ link: symlink("a", { time }) }))
  await crashApply({ trees: { source, destination } })
})

it("making .hyla-undo in a read-only root leaves no mark on it after a power cut", async () => {
  const [source, destination] = [0o600, 0o644].map((mode) => folder({ a: file("", { mode }) }, { mode: 0o555 }))
  await crashApply({ trees: { source, destination }, uid: 1000, inside: true })
})

it("a destination that is new is on the disk when the run ends, and gone when its undo ends", async () => {
  const trial = new Trial({ trees: { source: folder({ a: file("a") }) } })
  const disk = trial.start
  await trial.apply(disk)
  trial.expectMirrored(disk.restarted(disk.now(), () => false))
  await trial.undo(disk)
  trial.expectRestored(disk.restarted(disk.now(), () => false))
})

it("without flushing, a power cut does leave a file that is neither old nor new", async () => {
  const trial = new Trial({ trees: EVERY_ACTION })
  await trial.apply(trial.start, { fsync: false })
  const found = trial.start.restarted(trial.start.now(), (effect) => effect !== "bytes")
  expect(() => trial.expectWhole(found)).toThrow("neither old nor new")
})
