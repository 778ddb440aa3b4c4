// Situations that have cost users of such tools their files.
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { NEWER, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder, symlink, TIME } from "../../support/tree.ts"

describe.each([
  ["as whoever runs the tests", false],
  ["as an ordinary user", true],
])("%s", (_, ordinaryUser) => {
  const boxOf = (trees) => syncBox(trees, { ordinaryUser })

  it("a changed mode is one chmod, and a tree from cp -r is adopted, on the same inodes", () => {
    const box = boxOf({
      a: { run: file("run", { mode: 0o755 }), x: file("x", { mode: 0o600 }) },
      b: { run: file("run"), x: file("x", NEWER) },
    })
    const inodes = () => ["run", "x"].map((name) => fs.statSync(box.at(`b/${name}`)).ino)
    const before = inodes()
    expect(box.planned("a b")).toEqual(["chmod run mode-differs", "chmod x mode-differs", "touch x time-differs"])
    box.ok("apply a b")
    expect([box.tree("b"), inodes()]).toEqual([box.tree("a"), before])
  })

  it("a copy that was cut short is kept and named, and --overwrite-newer repairs it", () => {
    const box = boxOf({ a: { x: file("the whole file") }, b: { x: file("the who", NEWER) } })
    expect(box.sync("apply a b")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("x: destination is newer (and shorter)"),
    })
    expect(box.contents("b")).toEqual({ x: "the who" })
    box.ok("apply --overwrite-newer a b")
    expect(box.tree("b")).toEqual(box.tree("a"))
  })

  it("a second edit within one second is copied, and a snapshot's hard link keeps the first", () => {
    const box = boxOf({ a: { x: file("two", { time: TIME + 0.5 }) }, b: { x: file("one", { time: TIME + 0.25 }) } })
    fs.linkSync(box.at("b/x"), box.at("snapshot"))
    box.ok("apply a b")
    expect([box.text("b/x"), box.text("snapshot")]).toEqual(["two", "one"])
  })

  it("a name that changed its kind is named, or under --delete replaced, and no symlink is written through", () => {
    const box = boxOf({
      a: { d: folder({ x: file("x") }), e: folder({ y: file("y") }), f: file("f") },
      b: { d: symlink("../elsewhere"), e: file("e"), f: folder({ z: file("zz") }) },
      elsewhere: {},
    })
    expect(box.sync("apply a b")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^(.*--delete replaces it\n){3}$/),
    })
    box.ok("apply --delete a b")
    expect([box.tree("b"), box.contents("elsewhere")]).toEqual([box.tree("a"), {}])
  })

  it("a folder to delete stays if it holds an excluded file, and so does lost+found", () => {
    const box = boxOf({
      a: { x: file() },
      b: { old: folder({ "keep.o": file("k"), gone: file("g") }), "lost+found": folder() },
    })
    box.ok("apply --delete --exclude '*.o' a b")
    expect(Object.keys(box.tree("b"))).toEqual([".", "lost+found", "old", "old/keep.o", "x"])
    box.ok("plan --check --delete --exclude '*.o' a b")
  })

  it("files of equal size and time but other bytes are no move", () => {
    const box = boxOf({ a: { new: file("one") }, b: { old: file("two") } })
    expect(box.planned("--delete a b")).toEqual(["copy new missing", "delete old extraneous"])
  })

  it("a read-only folder is filled, changed, and taken back", () => {
    const box = boxOf({ a: { shut: folder({ x: file("x", OLDER), y: file("y") }, { mode: 0o555 }) } })
    box.ok("apply a b")
    const first = box.tree("b")
    box.sh("cd a/shut; chmod 755 .; echo changed > x; mv y z; chmod 555 .")
    box.ok("apply --delete a b")
    expect(box.tree("b")).toEqual(box.tree("a"))
    box.ok("undo b")
    expect(box.tree("b")).toEqual(first)
    box.ok("undo b")
    expect(box.tree("b")).toEqual({})
  })

  it("a FIFO is reported, and never opened", () => {
    const box = boxOf({ a: {} })
    box.sh("mkfifo a/pipe")
    expect(box.sync("apply a b")).toMatchObject({ status: 0, stderr: expect.stringContaining("pipe: not copied") })
  })
})

it("the copy of a folder that cannot be listed is kept under --delete, with exit 1", () => {
  const b = { shut: folder({ only: file("copy") }), gone: file("gone") }
  const box = syncBox({ a: { shut: folder({}, { mode: 0 }), x: file() }, b }, { ordinaryUser: true })
  expect(box.sync("apply --delete a b")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot be read: permission denied"),
  })
  expect(box.contents("b")).toEqual({ "shut/only": "copy", x: "" })
})

it("a backup of HOME leaves out hyla's own state", () => {
  const box = syncBox({ a: { x: file("x") } })
  box.ok("apply a b")
  box.ok("apply --exclude .cache . ../copy")
  expect(box.contents("../copy")).toEqual({ "a/x": "x", "b/x": "x" })
})

it("an unreadable folder that only the destination has matters only under --delete", () => {
  const box = syncBox(
    { a: { x: file() }, b: { old: folder({ shut: folder({}, { mode: 0 }) }) } },
    { ordinaryUser: true },
  )
  box.ok("apply a b")
  expect(box.sync("apply --delete a b")).toMatchObject({
    status: 1,
    stderr: "hyla sync apply: old/shut: cannot be read: in the destination: permission denied\n",
  })
})
