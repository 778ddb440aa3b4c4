// A path here is relative to a root, with `/` between its names.
import { bytesToText, textToBytes } from "../../text/bytes.ts"

export const ROOT = "."

export const joinPath = (folder: string, name: string): string => (folder === ROOT ? name : `${folder}/${name}`)

export const parentOf = (path: string): string => {
  const slash = path.lastIndexOf("/")
  return slash < 0 ? ROOT : path.slice(0, slash)
}

export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1)

/** The folders above the path, the nearest first and the root last. */
export function* ancestorsOf(path: string): Generator<string> {
  while (path !== ROOT) yield (path = parentOf(path))
}

/** Whether the path is that folder, or below it. */
export const isWithin = (path: string, folder: string): boolean =>
  folder === ROOT || (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/"))

/** The paths' ancestors, each visited once. */
export const allAncestors = (paths: Iterable<string>): ReadonlySet<string> => {
  const found = new Set<string>()
  for (const path of paths) {
    for (const folder of ancestorsOf(path)) {
      if (found.has(folder)) break
      found.add(folder)
    }
  }
  return found
}

/** An order in which a folder comes before what it holds. */
export const outerFirst = (a: string, b: string): number => (a === b ? 0 : a === ROOT || (b !== ROOT && a < b) ? -1 : 1)

const CLIMBS_OR_EMPTY = /(^|\/)\.{0,2}(\/|$)|\0/
const SURROGATE = /[\ud800-\udfff]/u

/** Whether the path stays below its root, and is the only spelling of its bytes. */
export const isSafePath = (path: string): boolean =>
  path === ROOT || (!CLIMBS_OR_EMPTY.test(path) && (!SURROGATE.test(path) || bytesToText(textToBytes(path)) === path))
