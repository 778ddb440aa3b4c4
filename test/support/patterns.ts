// Patterns, and names that they have a fair chance to match.
import fc from "fast-check"
import { parsePattern } from "../../src/core/sync/filter/rule-syntax.ts"

export const NAMES = ["a", "b", "ab", "a.o", "é", "*", "a b", "[a]", "!a", "a\\b", "B"]

const piece = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom("a", "b", "*", "**") },
  fc.constantFrom("***", "?", "??", ".o", "é", " ", "\\ ", "\\*", "\\", "\\!"),
  fc.constantFrom("[ab]", "[!a]", "[^b]", "[a-c]", "[[:upper:]]", "[", "[]a]", "\\[a]", "[a-]", "[c-a]", "[/]"),
)
const joined = (part, glue) => fc.array(part, { minLength: 2, maxLength: 3 }).map((parts) => parts.join(glue))
const component = fc.oneof(fc.constantFrom(...NAMES), piece, joined(piece, ""))
const slash = fc.constantFrom("", "", "/")

const pattern = fc.tuple(slash, fc.oneof(component, joined(component, "/")), slash).map((parts) => parts.join(""))

/** The patterns of `--include` (true) and `--exclude` (false), in order. */
export const rsyncRules = fc.array(fc.tuple(fc.constantFrom(false, false, true), pattern), {
  minLength: 1,
  maxLength: 5,
})

// Against its own manual, git takes the `**` of `a**/b` for a whole name. hyla follows the manual.
const gitPattern = pattern.filter((text) => !/^[^*?[\\]*[^*?[\\/]\*\*/.test(text))

export const ignoreFile = fc
  .array(fc.tuple(fc.constantFrom("", "", "", "!", "!", "#"), gitPattern), { maxLength: 4 })
  .map((lines) => lines.map((parts) => parts.join("")).join("\n"))

/** What a list from `rsyncRules` comes to. */
export const rulesFrom = (written) =>
  written
    .flatMap(([include, text]) => parsePattern(text, include))
    .reduce((rules, { rule }) => (rule ? [...rules, rule] : []), [])
