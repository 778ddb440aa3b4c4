import { readingsOf, textToBytes } from "../text/bytes.ts"
import { compileGlob } from "../text/glob.ts"
import type { Kind } from "./kinds.ts"

export const MAX_ENTRY_BYTES = 1_000_000

/** A dropped entry goes silently; the user is told of one that is too long. */
export type Verdict = "keep" | "drop" | "too-long"

const isTooLong = (text: string): boolean =>
  text.length > MAX_ENTRY_BYTES / 3 && textToBytes(text).length > MAX_ENTRY_BYTES

/**
 * The globs of an ignore file. Where a line can be read in two ways, both count: bytes that are not UTF-8 as they are
 * and as Latin-1, `~/` as a command spells it and as the home folder.
 */
export const ignorePatterns = (lines: Iterable<string>, home: string): ReadonlyArray<string> =>
  Array.from(lines, (line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .flatMap(readingsOf)
    .flatMap((line) => (line.startsWith("~/") ? [line, home.replace(/[*?[\\]/g, "\\$&") + line.slice(1)] : [line]))

/** The one test that an entry passes on its way into the store, from a hook, from `add` or from an import. */
export const admission = (kind: Kind, ignored: ReadonlyArray<string>): ((text: string) => Verdict) => {
  const globs = ignored.map((pattern) => compileGlob(pattern, "text"))
  return (text) => {
    if (isTooLong(text)) return "too-long"
    return text.includes("\0") || kind.drops(text) || globs.some((matches) => matches(text)) ? "drop" : "keep"
  }
}
