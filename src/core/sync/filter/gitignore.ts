import { compileGlob } from "../../text/glob.ts"
import { nameOf } from "../path.ts"
import type { Matcher } from "./rsync-rules.ts"

export const IGNORE_FILE = ".gitignore"

const compileLine = (written: string): Matcher => {
  const foldersOnly = written.endsWith("/")
  const pattern = foldersOnly ? written.slice(0, -1) : written
  const anchored = pattern.includes("/")
  const matches = compileGlob(pattern.replace(/^\//, ""), "git")
  return (path, isFolder) => (isFolder || !foldersOnly) && matches(anchored ? path : nameOf(path))
}

/** The line without the spaces at its end, unless a backslash protects them. */
const trimmed = (line: string): string => {
  let end = 0
  for (let at = 0; at < line.length; at++) {
    if (line[at] === "\\") end = ++at + 1
    else if (line[at] !== " ") end = at + 1
  }
  return line.slice(0, end)
}

/** What one ignore file says of a path below its folder: ignored, brought back by `!`, or nothing. */
export const compileIgnoreFile = (text: string): ((path: string, isFolder: boolean) => boolean | undefined) => {
  const rules = text
    .split("\n")
    .map(trimmed)
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => ({ ignores: !line.startsWith("!"), matches: compileLine(line.replace(/^!/, "")) }))
  return (path, isFolder) => rules.findLast(({ matches }) => matches(path, isFolder))?.ignores
}
