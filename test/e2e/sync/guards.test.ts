import { describe, expect, it } from "vitest"
import { eventually } from "../../support/sandbox.ts"
import { manyFiles, syncBox } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

const a = { x: file("x"), sub: folder({ y: file("y") }) }

it.each([
  ["missing b", "missing does not exist; check the spelling"],
  ["a ./a/sub/..", "are the same folder"],
  ["a alias", "are the same folder"],
  ["a alias/sub/new", "leave it out with --exclude /sub/new"],
  ["--gitignore a a/sub", "a/sub is inside a"],
  ["alias/sub a", "alias/sub is inside a"],
  ["a/x alias", "a/x is in alias already"],
  ["a/sub a/x", "a/x is a file"],
  ["a dangling/b", "a disk that is not mounted"],
  ["a nest", "nest/a exists, and rsync would have synced into it"],
  ["--delete empty a", "the source holds no file, so 2 files would be deleted"],
])("apply %s is refused", (line, message) => {
  const box = syncBox({
    a,
    alias: symlink("a"),
    dangling: symlink("gone"),
    nest: { a: folder() },
    empty: { sub: folder() },
  })
  expect(box.stops(3, `apply ${line}`)).toContain(message)
})

it("a source that cannot be read is refused", () => {
  const box = syncBox({ b: a }, { ordinaryUser: true })
  box.write({ shut: folder({}, { mode: 0 }) })
  expect(box.stops(3, "apply --delete shut b")).toContain("shut: permission denied")
})

describe("the way past a guard that its message gives works", () => {
  it("for a destination inside the source, whatever its name", () => {
    const box = syncBox({ a })
    const advice = /--exclude .*/.exec(box.stops(3, "apply a 'a/my [old] copy'"))[0]
    box.ok(`apply ${advice} a 'a/my [old] copy'`)
    expect(box.contents("a/my [old] copy")).toEqual({ x: "x", "sub/y": "y" })
  })

  it("for a folder that rsync would have nested", () => {
    expect(syncBox({ a, nest: { a: folder() } }).ok("plan a/ nest")).toContain("2 to copy")
  })

  // Only planned, so that nothing is ever written there.
  it("for a disk that is not mounted", () => {
    const box = syncBox({ a })
    expect(box.stops(3, "plan a /mnt/hyla-no-such-disk/photos")).toMatch(/not mounted.*--mkpath/)
    box.ok("plan --mkpath a /mnt/hyla-no-such-disk/photos")
  })

  it("for swapped arguments, where plan still prints its plan, and a saved plan is guarded too", () => {
    const box = syncBox({ few: { f0: file("f0") }, many: manyFiles(30) })
    const { status, stdout, stderr } = box.sync("plan --delete --out saved few many")
    expect([status, stdout]).toEqual([3, expect.stringContaining("29 to delete")])
    expect(stderr).toMatch(/29 of the destination's 30 files would be deleted.*--max-delete 29\n$/)
    box.stops(3, "apply --plan saved")
    expect(box.stops(3, "apply --delete --max-delete 28 few many")).toContain("over the limit of 28")
    box.ok("apply --plan saved --max-delete 29")
    expect(box.contents("many")).toEqual({ f0: "f0" })
  })
})

it("one run at a time works on a destination, and a killed one blocks nothing", async () => {
  const box = syncBox({ a, b: { sub: folder() } })
  const first = box.start("hyla", ["sync", "apply", "--ask", "a", "b"])
  await eventually(() => first.output.stderr.includes("[y/N]"))
  for (const line of ["apply a b", "apply a b/sub", "undo b", "forget b"]) {
    expect(box.stops(3, line)).toContain("another apply or undo is at work")
  }
  box.ok("plan a b")
  box.ok("apply a other")
  first.child.kill("SIGKILL")
  await first.ended
  box.ok("apply a b")
})
