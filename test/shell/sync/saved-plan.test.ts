import fs from "node:fs"
import * as Either from "effect/Either"
import fc from "fast-check"
import { expect, it } from "vitest"
import { readPlan } from "../../../src/core/sync/format/read-plan.ts"
import { planLines } from "../../../src/core/sync/format/write.ts"
import { MIRROR } from "../../support/in-process.ts"
import { anyOptions, failures, layOut, only, onPairs } from "../../support/on-pairs.ts"
import { scratch } from "../../support/sandbox.ts"
import { file, folder, readTree, symlink, TIME, writeTree } from "../../support/tree.ts"

const read = (lines) => readPlan([Buffer.from(`${[...lines].join("\n")}\n`)])

it("a plan survives its file, for any names, and then does what a fresh one does", () =>
  onPairs({ given: { options: anyOptions, showSkipped: fc.boolean() }, numRuns: 50 }, async (pair) => {
    const { source, destination, hyla, showSkipped } = pair
    const options = { ...pair.options, showSkipped }
    const plan = await hyla.plan(source, destination, options)
    const saved = Either.getOrThrow(read(planLines(plan)))
    expect(saved).toEqual(plan)
    expect((await hyla.applySaved(saved)).plan).toEqual(plan)
    const fromFile = readTree(destination)
    await hyla.undo(destination).catch((error) => expect(error.message).toContain("nothing to undo"))
    await hyla.apply(source, destination, options)
    expect(readTree(destination)).toEqual(fromFile)
  }))

it("whatever lines are vetoed, the rest is done or skipped, no other path changes, and undo takes it back", () =>
  onPairs({ given: { vetoes: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }) }, numRuns: 80 }, async (pair) => {
    const { source, destination, to, hyla, vetoes } = pair
    const plan = await hyla.plan(source, destination, MIRROR)
    const actions = plan.actions.filter((_, index, all) => !vetoes.some((veto) => veto % all.length === index))
    const report = await hyla.applySaved({ ...plan, actions })
    expect(failures(report)).toEqual([])
    const named = new Set(
      report.plan.actions.flatMap(({ action, path, from }) => (action === "skip" ? [] : [path, from])),
    )
    const others = (tree) =>
      Object.entries(only(tree, (path) => !named.has(path))).map(([path, { kind, content, target }]) => [
        path,
        kind,
        content,
        target,
      ])
    expect(others(readTree(destination))).toEqual(others(to))
    if (named.size > 0) await hyla.undo(destination)
    expect(readTree(destination)).toEqual(to)
  }))

it("no edit of a plan's actions touches anything outside its destination", async () => {
  const root = scratch()
  const inside = { f: file("new"), d: folder({ f: file("new") }), out: folder({ f: file("new"), d: folder() }) }
  const trees = {
    source: { ...inside, door: symlink("../outside"), pointer: file("new") },
    destination: {
      g: file("old"),
      d: folder({ f: file("old") }),
      out: symlink("../outside"),
      pointer: symlink("../outside/f"),
    },
  }
  const path = fc.oneof(
    {
      weight: 12,
      arbitrary: fc.constantFrom(
        ".",
        "f",
        "g",
        "d",
        "d/f",
        "out",
        "out/f",
        "out/d",
        "out/new",
        "door",
        "door/f",
        "pointer",
      ),
    },
    fc.constantFrom(
      "..",
      "../outside/f",
      "d/../../outside/f",
      "/outside/f",
      "out/",
      "out/.",
      "out//f",
      "",
      "f\0",
      ".hyla-undo/x",
    ),
  )
  const edit = fc.record({
    action: fc.constantFrom("mkdir", "copy", "symlink", "link", "move", "delete", "chown", "chmod", "touch"),
    path,
    other: path,
  })
  /** What somebody would write who looks through symlinks, and otherwise tells the truth. */
  const seen = (path) => {
    const stats = fs.existsSync(path) && fs.lstatSync(path)
    if (!stats) return null
    if (stats.isSymbolicLink()) return { kind: "symlink", target: fs.readlinkSync(path) }
    return stats.isFile() ? { kind: "file", size: stats.size, mode: 0o644, time: [TIME, 0] } : { kind: "folder" }
  }
  let [round, done] = [0, 0]
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 10, size: "max" }), async (edits) => {
    const { place, source, destination, hyla } = layOut(`${root}/${round++}`, trees)
    writeTree(`${place}/outside`, { f: file("old"), d: folder() })
    const frame = [...planLines({ ...(await hyla.plan(source, destination, MIRROR)), actions: [] })]
    const lineOf = ({ action, path, other }) => {
      const expect = {
        source: seen(`${source}/${path}`),
        destination: seen(`${destination}/${path}`),
        other: seen(`${destination}/${other}`),
      }
      const fields = {
        size: 3,
        target: "../outside",
        to: other,
        from: other,
        was: "644",
        mode: "711",
        uid: 1,
        gid: 1,
        time: [1, 0],
      }
      return JSON.stringify({ type: "action", action, path, reason: "missing", ...fields, expect })
    }
    const accepted = edits.map(lineOf).filter((line) => Either.isRight(read(frame.toSpliced(1, 0, line))))
    const elsewhere = () => [readTree(`${place}/outside`), readTree(source)]
    const before = elsewhere()
    const { outcomes } = await hyla.applySaved(Either.getOrThrow(read(frame.toSpliced(1, 0, ...accepted))))
    done += outcomes.filter(({ result }) => result === "done").length
    expect(elsewhere()).toEqual(before)
    await hyla.undo(destination).catch((error) => expect(error.message).toContain("nothing to undo"))
    expect(elsewhere()).toEqual(before)
    expect(fs.readdirSync(place).sort()).toEqual(["destination", "outside", "source", "state"])
  })
  await fc.assert(property, { numRuns: 80 })
  expect(done).toBeGreaterThan(15)
})
