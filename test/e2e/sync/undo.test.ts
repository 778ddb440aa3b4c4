import fs from "node:fs"
import { expect, it } from "vitest"
import { NEWER, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder } from "../../support/tree.ts"

const TREES = { a: { x: file("new"), y: file("added") }, b: { x: file("old", OLDER), gone: file("deleted") } }
const DAY = 24 * 60 * 60 * 1000

const runsOf = (box, state = ".local/state/hyla") =>
  Object.keys(box.tree(state))
    .filter((path) => /^[^/]+\/v[^/]+$/.test(path))
    .map((path) => box.at(`${state}/${path}`))

it("undo shows what it would do, takes back one apply after another, and then has nothing to undo", () => {
  const box = syncBox(TREES)
  const first = box.tree("b")
  box.ok("apply --delete a b")
  const second = box.tree("b")
  box.write({ "a/x": file("newest", NEWER) })
  box.ok("apply a b")
  box.ok("apply a b")
  expect(box.ok("undo --dry-run b")).toMatch(
    /^To take back the apply of [-\d]+ [:\d]+:\n~ restore x\n\nPlan: 1 to restore.\n$/,
  )
  expect(box.ok("undo -v b")).toMatch(/^~ restore x\nTook back .*: 1 restored.\nUndo holds .*hyla sync forget b\n$/)
  expect(box.tree("b")).toEqual(second)
  expect(box.ok("undo -q ./b/")).toBe("")
  expect(box.tree("b")).toEqual(first)
  expect(box.stops(3, "undo b")).toContain("nothing to undo")
})

it("a path that was changed since is left alone and named, and what undo removes is set aside", () => {
  const box = syncBox(TREES)
  box.ok("apply --delete a b")
  box.write({ "b/x": file("mine", NEWER) })
  expect(box.sync("undo -n b").status).toBe(1)
  expect(box.sync("undo b")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /^hyla sync undo: x: left alone, as it has changed since the apply\n.*further back\n$/,
    ),
  })
  expect(box.contents("b")).toEqual({ x: "mine", gone: "deleted" })
  expect(Object.values(box.contents(".local/state"))).toEqual(expect.arrayContaining(["old", "added"]))
})

it("what is kept is the old file itself, in XDG_STATE_HOME, until forget", () => {
  const box = syncBox(TREES)
  const env = { XDG_STATE_HOME: box.at("state") }
  const inodes = (folder) => fs.readdirSync(folder).map((name) => fs.statSync(`${folder}/${name}`).ino)
  const old = inodes(box.at("b"))
  box.ok("apply --delete a b", { env })
  expect(inodes(runsOf(box, "state/hyla")[0])).toEqual(expect.arrayContaining(old))
  expect(box.ok("forget b", { env })).toMatch(/^Forgot 1 run, and freed .*B.\n$/)
  expect(box.contents("state")).toEqual({})
  expect(box.ok("forget b", { env })).toBe("Undo holds nothing for b.\n")
  expect(box.stops(3, "undo b", { env })).toContain("nothing to undo")
})

it("where the state folder cannot serve, undo keeps its data in DEST, which is never synced or deleted", () => {
  const box = syncBox(TREES)
  const env = { XDG_STATE_HOME: box.at("a/x/state") }
  const before = box.tree("b")
  box.ok("apply --delete a b", { env })
  expect(fs.statSync(box.at("b/.hyla-undo")).mode & 0o777).toBe(0o700)
  box.ok("plan --check --delete a b", { env })
  box.ok("apply b c")
  expect(fs.readdirSync(box.at("c"))).toEqual(["x", "y"])
  box.ok("undo b", { env })
  box.ok("forget -q b", { env })
  expect([box.tree("b"), fs.readdirSync(box.at("b"))]).toEqual([before, ["gone", "x"]])
})

it("--no-undo keeps nothing, and undo does not step past it", () => {
  const box = syncBox(TREES)
  box.ok("apply a b")
  expect(box.ok("apply --no-undo --no-fsync --delete a b")).not.toContain("Undo")
  expect(Object.values(box.contents(".local/state"))).not.toContain("deleted")
  expect(box.stops(3, "undo b")).toContain("ran with --no-undo")
})

it("earlier applies expire after seven days, and the last one never", () => {
  const box = syncBox({ a: {}, b: {} })
  for (const name of ["one", "two", "three"]) {
    box.write({ [`a/${name}`]: folder() })
    box.ok("apply a b")
  }
  const age = (...days) =>
    runsOf(box).forEach((run, index) =>
      fs.renameSync(run, run.replace(/v1\.\d+/, `v1.${Date.now() - days[index] * DAY}`)),
    )
  age(8, 6, 5)
  box.ok("apply a b")
  expect(runsOf(box)).toHaveLength(2)
  age(100, 90)
  box.ok("apply a b")
  expect(runsOf(box)).toHaveLength(1)
  box.ok("undo b")
  expect(Object.keys(box.tree("b"))).toEqual([".", "one", "two"])
})
