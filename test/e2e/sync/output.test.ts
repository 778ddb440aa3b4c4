import { describe, expect, it } from "vitest"
import { jsonLines, manyFiles, NEWER, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder } from "../../support/tree.ts"

const EXAMPLE = {
  photos: {
    2026: folder({ "frog.jpg": file("f".repeat(3_100_000)) }),
    "notes.txt": file("n".repeat(1200)),
    "run.sh": file("run", { mode: 0o755 }),
    "pond.mov": file("pond"),
    "todo.txt": file("a long list"),
    same: file("same"),
  },
  backup: {
    "notes.txt": file("old", OLDER),
    "run.sh": file("run"),
    "old.mov": file("pond"),
    "draft.txt": file("draft"),
    "todo.txt": file("a", NEWER),
    same: file("same"),
  },
}

it("a plan reads as a table, and writes nothing", () => {
  const box = syncBox(EXAMPLE)
  const before = box.tree("backup")
  const text = box.ok("plan --delete photos backup")
  expect(text).toBe(`+ mkdir   2026/
+ copy    2026/frog.jpg       3.1 MB  missing
~ copy    notes.txt           1.2 kB  source is newer
~ chmod   run.sh              644 → 755
> move    old.mov → pond.mov
- delete  draft.txt
! skip    todo.txt            destination is newer (and shorter); --overwrite-newer replaces it

Plan: 2 to copy (3.1 MB), 1 new folder, 1 to chmod, 1 to move, 1 to delete; 1 kept newer, 2 unchanged; 1 replacing a file.
`)
  expect(box.ok("apply -n photos --delete backup")).toBe(text)
  expect(box.tree("backup")).toEqual(before)
  expect(box.tree(".local")).toEqual({})
})

it("plan --json and --out write the same lines, and apply --json adds the results", () => {
  const box = syncBox(EXAMPLE)
  const text = box.ok("plan --delete --json --out saved -u photos backup")
  expect(box.text("saved")).toBe(text)
  const [header, ...lines] = jsonLines(text)
  expect(header).toMatchObject({ type: "plan", version: 1, source: box.at("photos"), destination: box.at("backup") })
  const some = (fields) => expect.objectContaining({ type: "action", expect: expect.any(Object), ...fields })
  expect(lines).toContainEqual(
    some({ action: "copy", path: "notes.txt", reason: "source-newer", size: 1200, mode: "644" }),
  )
  expect(lines).toContainEqual(some({ action: "move", path: "pond.mov", from: "old.mov", reason: "renamed" }))
  const counts = { mkdir: 1, copy: 2, chmod: 1, move: 1, delete: 1, skip: 3, symlink: 0, link: 0, chown: 0, xattr: 0 }
  expect(lines.at(-1)).toMatchObject({ type: "summary", counts, bytes: 3_101_200 })

  expect(jsonLines(box.ok("apply --delete --json -u photos backup"))).toEqual([
    header,
    ...lines.slice(0, -1).map((line) => ({ ...line, result: line.action === "skip" ? "skipped" : "done" })),
    { ...lines.at(-1), failed: 0 },
  ])
})

it("apply ends with a summary; -v lists the actions before it, and -q leaves only the warnings", () => {
  const warning = "hyla sync apply: todo.txt: destination is newer (and shorter); --overwrite-newer replaces it\n"
  const summary = String.raw`Done in .*: 2 copied \(3.1 MB\), 1 new folder, .*; 1 kept newer, 2 unchanged; 1 replacing a file.
Undo holds .*B. To take this back: hyla sync undo backup\n$`
  const apply = (flag) => syncBox(EXAMPLE).sync(`apply --delete ${flag} photos backup`)
  expect(apply("")).toEqual({ status: 0, stdout: expect.stringMatching(`^${summary}`), stderr: warning })
  expect(apply("-v").stdout).toMatch(new RegExp(`^([-+~>] .*\n){6}${summary}`))
  expect(apply("-q")).toEqual({ status: 0, stdout: "", stderr: warning })
})

it("of the files kept as newer, apply names ten and counts the rest, and with -u says nothing", () => {
  const box = syncBox({
    a: manyFiles(13),
    b: Object.fromEntries(Object.keys(manyFiles(13)).map((name) => [name, file("x", NEWER)])),
  })
  const lines = box.sync("apply a b").stderr.trimEnd().split("\n")
  expect(lines).toHaveLength(11)
  expect(lines[10]).toContain("and 3 more files kept as newer")
  expect(box.ok("apply -u a b") + box.ok("plan -u a b")).not.toContain("newer")
})

it("--show-skipped lists the unchanged and the excluded", () => {
  const box = syncBox({ a: { same: file(), out: file() }, b: { same: file() } })
  expect(box.ok("plan --exclude out a b")).toBe("Plan: nothing to do; 1 excluded, 2 unchanged.\n")
  for (const command of ["plan", "apply"]) {
    expect(box.ok(`${command} --show-skipped --exclude out a b`)).toMatch(
      /skip +out +excluded\n +skip +same +unchanged\n/,
    )
  }
})

it("a path that fails is named, listed in --err-list and marked in JSON, and the rest is done", () => {
  const box = syncBox(
    { a: { clash: file("x"), fine: file("x"), "no\nentry": file("x", { mode: 0 }) }, b: { clash: folder() } },
    { ordinaryUser: true },
  )
  expect(box.sync("plan --check a b").status).toBe(1)
  const { status, stdout, stderr } = box.sync("apply --json --err-list errors a b")
  expect(status).toBe(1)
  expect(
    stderr,
  ).toBe(String.raw`hyla sync apply: clash: cannot be copied: the destination has a folder there; --delete replaces it
hyla sync apply: no\nentry: cannot be read: permission denied
`)
  expect(box.text("errors")).toBe("clash\nno\\nentry\n")
  const lines = jsonLines(stdout)
  expect(lines.filter(({ result, error }) => result === "failed" && error).map(({ path }) => path)).toEqual([
    "clash",
    "no\nentry",
  ])
  expect(lines.at(-1).failed).toBe(2)
  expect(box.contents("b")).toEqual({ fine: "x" })
  box.ok("apply --exclude 'clash' --exclude 'no*' --err-list errors a b")
  expect(box.text("errors")).toBe("")
})

it("--check exits 4 while there is something to do", () => {
  const box = syncBox({ a: { x: file() } })
  expect(box.sync("plan --check -q a b")).toEqual({ status: 4, stdout: "", stderr: "" })
  box.ok("apply a b")
  box.ok("plan --check a b")
})

it("-P shows progress off a terminal", () => {
  const { stderr } = syncBox({ a: { x: file("12345") } }).sync("apply -P a b")
  expect(stderr).toMatch(/100% .* 1\/1 files +5 B\/5 B .*finishing\n$/)
})

it("a closed pipe ends the output quietly, and the apply goes on to its end", () => {
  const box = syncBox({ a: manyFiles(400, "long".repeat(55)) })
  expect(box.ok("plan a b | head -1")).toBe("+ mkdir   ./\n")
  expect(box.ok("apply -v --no-fsync a b | true")).toBe("")
  expect(box.tree("b")).toEqual(box.tree("a"))
})

describe("odd names", () => {
  const a = {
    "caf\udce9": file("1"),
    "two\nlines": file("2"),
    "\x1b[2J": file("3"),
    日本: file("4"),
    ["n".repeat(255)]: file("5"),
  }

  it("are shown escaped, in one column, and copied through a saved plan", () => {
    const box = syncBox({ a, b: {} })
    expect(box.ok("plan --exclude 'nn*' a b")).toContain(String.raw`+ copy    \e[2J       1 B  missing
+ copy    caf\xe9     1 B  missing
+ copy    two\nlines  1 B  missing
+ copy    日本        1 B  missing
`)
    box.ok("plan --out saved a b")
    expect(box.text("saved")).toContain(String.raw`"path":"caf\udce9"`)
    expect(box.ok("apply -v --plan saved") + box.ok("undo -n b")).not.toContain("\x1b")
    expect(box.tree("b")).toEqual(box.tree("a"))
  })

  it("may be those of the roots, and the undo command that is printed works", () => {
    const box = syncBox({ "-caf\udce9": { x: file("x") }, "-it's": {} })
    const output = box.ok(String.raw`apply -- $'-caf\xe9' "-it's"`)
    expect(box.contents("-it's")).toEqual({ x: "x" })
    box.ok(/hyla sync (undo .*)/.exec(output)[1])
    expect(box.contents("-it's")).toEqual({})
  })
})

it("--summary folds into a pipe, beside a whole saved plan, and goes with no other form of output", () => {
  const box = syncBox({ a: { new: folder(manyFiles(50)) }, b: {} })
  const folded = "+ mkdir   new/  50 files, 140 B\n\nPlan: 50 to copy (140 B), 1 new folder; 1 unchanged.\n"
  expect(box.ok("plan --summary --out saved a b")).toBe(folded)
  expect(jsonLines(box.text("saved")).length).toBeGreaterThan(50)
  for (const other of ["-v", "-q", "--json", "--out -"]) box.stops(2, `plan --summary ${other} a b`)
  expect(box.ok("apply --summary a b")).toContain(`${folded}Done in`)
})
