import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { commandIn, rowOf } from "../../../src/core/history/search/rows.ts"
import { scopeAfter } from "../../../src/core/history/search/scopes.ts"
import { bytesToText } from "../../../src/core/text/bytes.ts"

const now = new Date(2026, 11, 21, 14, 32).getTime()
const settings = { now, home: "/home/ann", colour: false }
const ago = (seconds) => (now - seconds * 1000) * 1000
const fieldsOf = (entry) => rowOf({ text: "make", time: ago(0), count: 1, ...entry }, settings).split("\t")

describe("a row of Ctrl-R", () => {
  it.each([
    [{ time: ago(120), durationMs: 5100, status: 0 }, "2m    5.1s    "],
    [{ time: ago(3 * 3600), durationMs: 41_000, status: 2 }, "3h    41s   ✗ "],
    [{ time: ago(400 * 86_400), durationMs: 7_200_000 }, "1y    2h      "],
    [{ time: ago(-60), durationMs: 9990 }, "0s    10s     "],
    [{ time: 17 }, "              "],
  ])("of %j begins with %j", (entry, columns) => expect(fieldsOf(entry)[0]).toBe(columns))

  it.each([
    [
      { cwd: "/home/ann/src/pond", time: ago(120), status: 0, count: 12 },
      "~/src/pond · 2026-12-21 14:30 · exit 0 · 12 uses",
    ],
    [{ cwd: "/home/anna", time: 17 }, "/home/anna · 1 use"],
  ])("of %j has the details %j", (entry, details) => expect(fieldsOf(entry)[2]).toBe(details))

  it("shows several lines as one, and keeps them apart for the preview", () => {
    const [, shown, , preview] = fieldsOf({ text: "for t in a b; do\n\tmake \\$t\ndone" })
    expect([shown, preview]).toEqual([
      "for t in a b; do ↵ make \\$t ↵ done",
      String.raw`for t in a b; do\n\0040 make \\$t\ndone`,
    ])
  })

  it("gives any command back whole, and lets none of it reach the terminal as a control", () => {
    const texts = fc.oneof(
      fc.uint8Array({ minLength: 1 }).map(bytesToText),
      fc.string({ unit: fc.constantFrom(...'a \t\n\\"\x1b\x9b蛙\u202e'), minLength: 1 }),
      fc.constant("x".repeat(200_000)),
    )
    fc.assert(
      fc.property(texts, texts, (text, cwd) => {
        const row = rowOf({ text, cwd, time: ago(5), count: 1 }, settings)
        expect(commandIn(row)).toBe(text)
        expect(row.replaceAll("\t", "")).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u)
      }),
    )
  })
})

it.each([
  [{ folder: "/a/b", repository: "/a" }, ["all", "this folder", "this repository", "this shell", "all"]],
  [{ folder: "/a/b" }, ["all", "this folder", "this shell", "all"]],
  [{}, ["all", "this shell", "all"]],
  [{ hasOthers: true }, ["all", "this shell", "this machine", "all"]],
])("Ctrl-R at %j goes round %j", (place, names) => {
  expect(names.slice(0, -1).map((name) => scopeAfter({ ...place, shell: "1-2" }, name, 1).name)).toEqual(names.slice(1))
})
