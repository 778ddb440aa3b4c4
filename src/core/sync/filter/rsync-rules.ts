import { readingsOf, textToBytes } from "../../text/bytes.ts"
import { compileGlob } from "../../text/glob.ts"

/** Whether a path, which ends in `name`, is meant. The path and the pattern are one character a byte. */
export type Matcher = (path: string, name: string, isFolder: boolean) => boolean

export const MAX_PATTERN_LENGTH = 4096

/** rsync and git match bytes, so `?` does not match `é`. */
export const bytewise = (text: string): string =>
  /[^\0-\x7f]/.test(text) ? Array.from(textToBytes(text), (byte) => String.fromCharCode(byte)).join("") : text

/**
 * What a line of an exclude file may mean. Spaces at its end count for rsync, but are nearly always a slip that would
 * leave files unprotected, so the line is also read without them.
 */
export const patternsInLine = (line: string): ReadonlyArray<string> => {
  if (/^([#;]|\s*$)/.test(line)) return []
  const trimmed = line.trimEnd()
  const isSlip = trimmed !== line && !/^[-+!]$|\\$/.test(trimmed)
  return (isSlip ? [line, trimmed] : [line]).flatMap(readingsOf)
}

const WILDCARD = /[*?[]/

/** The pattern that matches one path, and nothing else. */
export const patternFor = (path: string): string => `/${WILDCARD.test(path) ? path.replace(/[*?[\\]/g, "\\$&") : path}`

export const compileRsyncPattern = (written: string): Matcher => {
  const foldersOnly = written.length > 1 && written.endsWith("/")
  const whole = foldersOnly ? written.slice(0, -1) : written
  const anchored = whole.startsWith("/")
  const bare = anchored ? whole.slice(1) : whole
  // A backslash escapes only in a pattern with wildcards.
  const pattern = WILDCARD.test(bare) ? bare : bare.replaceAll("\\", "\\\\")
  const fits = (isFolder: boolean): boolean => isFolder || !foldersOnly

  if (!anchored && !whole.includes("**")) {
    const matches = compileGlob(pattern, "rsync")
    const count = whole.split("/").length
    if (count === 1) return (_, name, isFolder) => fits(isFolder) && matches(name)
    return (path, _, isFolder) => {
      let start = path.length
      for (let names = 0; names < count; names++) {
        if (start < 0) return false
        start = path.lastIndexOf("/", start - 1)
      }
      return fits(isFolder) && matches(path.slice(start + 1))
    }
  }
  // Unless anchored, it may start at any name of the path. A slash is put before the path, so the first is no exception.
  const lead = anchored ? "/" : pattern.startsWith("**") ? "" : "**/"
  const matches = compileGlob(lead + pattern, "rsync")
  const coversItsFolder = pattern.endsWith("***")
  return (path, _, isFolder) => fits(isFolder) && matches(isFolder && coversItsFolder ? `/${path}/` : `/${path}`)
}
