// Somebody else changes a tree at the worst moment.
import fs from "node:fs"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { closing } from "../../../../src/shell/disk/disk.ts"
import { systemError } from "../../../../src/shell/process/system-error.ts"
import { survey } from "../../../support/disks/trees.ts"
import { Trial } from "../../../support/disks/trial.ts"
import { watched } from "../../../support/disks/watched.ts"
import { defaultDisk, inProcess } from "../../../support/in-process.ts"
import { scratch } from "../../../support/sandbox.ts"
import { contentsOf, file, folder, readTree, TIME, writeTree } from "../../../support/tree.ts"

const NOW = 1_700_000_000_000
const OLD = { time: TIME - 100 }

/** The disk, on which `meddle` is called right after the first call that fits. */
const meddled = (disk, fits, meddle) => {
  let isDone = false
  return watched(disk, (call, proceed) => {
    const result = proceed()
    if (isDone || !fits(call, result)) return result
    isDone = true
    meddle()
    return result
  })
}
const errorsOf = ({ outcomes }) => outcomes.flatMap(({ error }) => error ?? [])

describe("on a real disk", () => {
  const run = async (trees, fits, meddle) => {
    const root = writeTree(scratch(), trees)
    const disk = meddled(defaultDisk, fits, () => meddle(root))
    return { root, errors: errorsOf(await inProcess(`${root}/state`, disk).apply(`${root}/src`, `${root}/dest`)) }
  }

  it.each([
    ["grows", (path) => fs.appendFileSync(path, "more")],
    ["shrinks", (path) => fs.truncateSync(path, 10)],
    ["is rewritten and given its old time", (path) => writeTree(path, file("b".repeat(5 << 20)))],
  ])("a source that %s while it is read fails by name, and the old file stays", async (_, change) => {
    const { root, errors } = await run(
      { src: folder({ a: file("a".repeat(5 << 20)) }), dest: folder({ a: file("old", OLD) }) },
      ({ method }, result) => method === "copyFrom" || (method === "cloneFrom" && result),
      (top) => change(`${top}/src/a`),
    )
    expect([errors, contentsOf(`${root}/dest`)]).toEqual([[expect.stringContaining("in the source")], { a: "old" }])
  })

  it.each(["enter", "createFile"])("a folder swapped for a symlink after %s leads nowhere", async (when) => {
    const inner = (text, extras) => folder({ d: folder({ a: file(text, extras), b: file(text, extras) }, extras) })
    let entered = 0
    const { root } = await run(
      { src: inner("new", { mode: 0o700 }), dest: inner("old", OLD), outside: inner("old", OLD) },
      ({ method, path }) => method === when && path.includes("/dest/d") && (when !== "enter" || ++entered === 2),
      (top) => {
        fs.renameSync(`${top}/dest/d`, `${top}/dest/away`)
        fs.symlinkSync("../outside/d", `${top}/dest/d`)
      },
    )
    expect(fs.readlinkSync(`${root}/dest/d`)).toBe("../outside/d")
    expect(readTree(`${root}/outside`)).toEqual(readTree(writeTree(`${root}/model`, inner("old", OLD))))
  })
})

describe("in memory", () => {
  const edit = (disk, side, open, text) =>
    closing(disk.open(side), (top) =>
      closing(top[open]("a"), (a) => (a.write(Buffer.from(text), 0), a.touch([TIME, 0]))),
    )
  const trees = { source: folder({ a: file("new!") }), destination: folder({ a: file("old", OLD) }) }

  it.each([
    ["only its time of change", {}],
    ["no time at all", { clock: () => NOW }],
  ])("a rewrite of the source that shows in %s is noticed", async (_, settings) => {
    const now = vi.spyOn(Date, "now").mockReturnValue(NOW)
    onTestFinished(() => now.mockRestore())
    const trial = new Trial({ trees, ...settings })
    const isCopy = ({ method, path }) => method === "write" && path.endsWith(".tmp")
    const report = await trial.apply(
      meddled(trial.start, isCopy, () => edit(trial.start, "/source", "reopenFile", "NEW!")),
    )
    expect(errorsOf(report)).toEqual([expect.stringContaining("in the source")])
  })

  it.each([
    ["edited", trees, "reopenFile"],
    ["created", { ...trees, destination: folder() }, "createFile"],
  ])("a file that is %s while its new version is flushed is left alone", async (_, pair, open) => {
    const trial = new Trial({ trees: pair, flush: "batch" })
    const isFlush = ({ method }) => method === "flushVolume"
    const report = await trial.apply(
      meddled(trial.start, isFlush, () => edit(trial.start, "/destination", open, "mine")),
    )
    expect(errorsOf(report)).toEqual([expect.stringContaining("left alone")])
    expect(survey(trial.start, "destination").a.content).toBe("mine")
  })

  it("no name becomes a link to a file that was edited after the plan", async () => {
    const linked = file("old", { link: 1 })
    const pair = { source: folder({ a: linked, b: linked }), destination: folder({ a: file("old"), b: file("old") }) }
    const trial = new Trial({ trees: pair })
    const meanwhile = () => edit(trial.start, "/destination", "reopenFile", "mine")
    expect(errorsOf(await trial.apply(trial.start, { meanwhile }))).toEqual(["a, which it is a link to, has changed"])
    expect(survey(trial.start, "destination").b.content).toBe("old")
  })

  it("a file whose owner is refused arrives without setuid", async () => {
    const trial = new Trial({ trees: { source: folder({ a: file("", { uid: 7, mode: 0o6755 }) }) } })
    const refuse = ({ method }, proceed) => {
      if (method === "chown") throw systemError("EPERM")
      return proceed()
    }
    await trial.apply(watched(trial.start, refuse))
    expect(survey(trial.start, "destination").a).toMatchObject({ uid: 0, mode: 0o755 })
  })

  it("a disk that knows no flushing takes files all the same", async () => {
    const trial = new Trial({ trees })
    const refuse = ({ method }, proceed) => {
      if (method === "flush") throw systemError("EINVAL")
      return proceed()
    }
    await trial.apply(watched(trial.start, refuse))
    trial.expectMirrored(trial.start)
  })
})
