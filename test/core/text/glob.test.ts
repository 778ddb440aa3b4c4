import { expect, it } from "vitest"
import { compileGlob } from "../../../src/core/text/glob.ts"

it.each([
  ["text", "ssh *", "ssh a/b", true],
  ["text", "?", "🐸", true],
  ["rsync", "*.o", "a/b.o", false],
  ["rsync", "a**o", "a/b.o", true],
  ["rsync", "a/**/b", "a/b", false],
  ["git", "a/**/b", "a/b", true],
  ["git", "a/**/b", "a/xb", false],
  ["git", "a**o", "a/b.o", false],
  ["git", "[]a-c][![:digit:]]", "]x", true],
  ["git", "[a", "[a", false],
  ["git", "\\*", "a", false],
])("in %s, %s against %s is %s", (dialect, pattern, text, matches) => {
  expect(compileGlob(pattern, dialect)(text)).toBe(matches)
})

it("a pattern that makes backtracking explode is answered", () => {
  expect(compileGlob(`${"*a".repeat(60)}*[b]`, "rsync")("a".repeat(255))).toBe(false)
})
