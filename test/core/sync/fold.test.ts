import fc from "fast-check"
import { expect, it } from "vitest"
import { ActionList } from "../../../src/core/sync/plan/action-list.ts"
import { Folding } from "../../../src/core/sync/render/fold.ts"
import { foldedText } from "../../../src/core/sync/render/folded.ts"
import { widthOf } from "../../../src/core/text/width.ts"

const FILE = { kind: "file", size: 1000, mode: 0o644, time: [0, 0] }
const FOLDER = { kind: "folder" }

/** By what a person would call them. No two of these may share a line, but for `add` and `mkdir`. */
const KINDS = {
  add: { action: "copy", reason: "missing", size: 1000, expect: { source: FILE, destination: null } },
  mkdir: { action: "mkdir", reason: "missing", expect: { source: FOLDER, destination: null } },
  replace: { action: "copy", reason: "source-newer", size: 1000, expect: { source: FILE, destination: FILE } },
  relink: { action: "link", reason: "not-linked", to: "x", expect: { source: FILE, destination: FILE } },
  overwrite: { action: "copy", reason: "destination-newer", size: 1000, expect: { source: FILE, destination: FILE } },
  remove: { action: "delete", reason: "extraneous", expect: { source: null, destination: FILE } },
  rmdir: { action: "delete", reason: "extraneous", expect: { source: null, destination: FOLDER } },
  chmod: {
    action: "chmod",
    reason: "mode-differs",
    was: 0o644,
    attributes: { mode: 0o755 },
    expect: { source: FILE, destination: FILE },
  },
  move: { action: "move", reason: "renamed", from: "old/x", expect: { source: FILE, destination: null } },
  newer: { action: "skip", reason: "destination-newer", expect: { source: FILE, destination: FILE } },
}
const GROUPS = {
  add: "new",
  mkdir: "new",
  replace: "replace",
  relink: "replace",
  overwrite: "replace newer",
  remove: "delete",
  rmdir: "delete",
  chmod: "chmod",
  move: "move",
  newer: "skip destination-newer",
}

const one = (kind, path) => ({ attributes: {}, ...KINDS[kind], path })
const many = (count, kind, folder) => Array.from({ length: count }, (_, index) => one(kind, `${folder}/${index}`))
const textOf = (actions, page) =>
  foldedText(new ActionList(actions), () => true, { rows: 20, columns: 80, ...page }).lines

const anyFolder = fc.array(fc.constantFrom("a", "b", "a b", "写真".repeat(9)), { maxLength: 4 })
const anyPlan = fc
  .uniqueArray(fc.tuple(fc.constantFrom(...Object.keys(KINDS)), anyFolder, fc.nat(30)), {
    maxLength: 150,
    size: "max",
    selector: ([kind, folder, number]) => `${GROUPS[kind]} ${folder} ${kind.endsWith("dir") || number}`,
  })
  .map((all) =>
    all.map(([kind, folder, number]) => [kind, (kind.endsWith("dir") ? folder : [...folder, number]).join("/") || "."]),
  )
const isBelow = (path, folder) => folder === "." || `${path}/`.startsWith(`${folder}/`)

it("every action is counted in exactly one line, and nothing that loses bytes among harmless ones", () => {
  fc.assert(
    fc.property(anyPlan, fc.integer({ min: 1, max: 40 }), (plan, rows) => {
      const lines = new Folding(new ActionList(plan.map((each) => one(...each))), () => true, rows).into(rows)
      const counted = new Map(lines.map((line) => [line, 0]))
      for (const [kind, path] of plan) {
        // A line for one action is that action's alone. Any other is the nearest folder's.
        const fits = (line) => (line.count === 1 ? plan[line.example][1] === path : isBelow(path, line.path))
        const depth = (line) => (line.count === 1 ? Infinity : line.path === "." ? 0 : line.path.length)
        const [line] = lines
          .filter((each) => each.group === GROUPS[kind] && fits(each))
          .sort((a, b) => depth(b) - depth(a))
        counted.set(line, counted.get(line) + 1)
      }
      expect([...counted.values()]).toEqual(lines.map(({ count }) => count))
      expect(lines.length).toBeLessThanOrEqual(Math.max(rows, new Set(plan.map(([kind]) => GROUPS[kind])).size))
      if (plan.length <= rows) expect(lines).toHaveLength(plan.length)
    }),
    { numRuns: 1000 },
  )
})

it("the text fits the screen", () => {
  fc.assert(
    fc.property(anyPlan, fc.integer({ min: 16, max: 40 }), fc.integer({ min: 60, max: 120 }), (plan, rows, columns) => {
      const lines = textOf(
        plan.map((each) => one(...each)),
        { rows, columns },
      )
      expect(lines.length).toBeLessThanOrEqual(rows)
      expect(lines.filter((line) => widthOf(line) > columns)).toEqual([])
    }),
    { numRuns: 300 },
  )
})

it("harmless lines fold first, and what loses bytes comes last", () => {
  const actions = [
    ...many(3, "remove", "drafts"),
    one("replace", "in/notes"),
    one("mkdir", "in"),
    ...many(2000, "add", "in"),
  ]
  expect(textOf([one("newer", "todo"), ...actions, ...many(38, "chmod", "bin"), ...many(300, "move", "new")])).toEqual([
    "+ mkdir   in/          2,000 files, 2.0 MB",
    "~ chmod   bin/         38 files, 644 → 755",
    "> move    old/ → new/  300 files",
    "~ replace in/notes     1.0 kB  source is newer",
    "- delete  drafts/0     1.0 kB",
    "- delete  drafts/1     1.0 kB",
    "- delete  drafts/2     1.0 kB",
    "! skip    todo         destination is newer; --overwrite-newer replaces it",
  ])
})

it("of too many folders, the largest get a line", () => {
  const actions = Array.from({ length: 30 }, (_, index) => many(index + 2, "remove", `d${index}`)).flat()
  expect(textOf(actions, { rows: 3 })).toEqual([
    "- delete  d28/  30 of its files, 30.0 kB",
    "- delete  d29/  31 of its files, 31.0 kB",
    "- delete  ./    434 more files, 434 kB",
  ])
})

it("a folder that goes whole is named before larger losses, and moves say where they go", () => {
  const caches = Array.from({ length: 30 }, (_, index) => many(3, "remove", `cache${index}`)).flat()
  const wedding = [...many(2, "remove", "wedding"), one("rmdir", "wedding")]
  expect(textOf([...caches, ...wedding], { rows: 2 })[0]).toBe("- delete  wedding/  2 files, 2.0 kB")
  expect(textOf(many(30, "move", "old"))).toEqual(["> move    within old/  30 files"])
  const spread = Array.from({ length: 30 }, (_, index) => one("move", `q${index}/x`))
  expect(textOf(spread)).toEqual(["> move    old/ → several folders  30 files"])
})

it("a long path loses its middle, a long note goes on below, and a name cannot move the cursor", () => {
  expect(textOf([one("add", `${"deep/".repeat(20)}a\x1b[2J`), one("newer", "x".repeat(30))], { columns: 60 })).toEqual([
    expect.stringMatching(/^\+ copy {4}deep\/.*….*\/a\\e\[2J {2}1\.0 kB {2}missing$/),
    `! skip    ${"x".repeat(30)}`,
    "          destination is newer; --overwrite-newer replaces",
    "          it",
  ])
})

it("looks at each action once, and again only at those that may get a line", () => {
  const actions = new ActionList(Array.from({ length: 100 }, (_, index) => many(200, "remove", `d${index}`)).flat())
  let looks = 0
  foldedText({ length: actions.length, at: (index) => (looks++, actions.at(index)) }, () => true, {
    rows: 20,
    columns: 80,
  })
  expect(looks).toBeLessThan(actions.length + 100)
})
