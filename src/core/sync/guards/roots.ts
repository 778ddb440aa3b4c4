// Guards about where the two roots are. Each gives a refusal, with the likely cause and the way past, or nothing.
import { shellWord } from "../../text/shell-word.ts"
import { patternFor } from "../filter/rsync-rules.ts"
import type { SyncOptions } from "../model/options.ts"
import { nameOf, ROOT } from "../model/path.ts"
import type { RootInfo } from "../model/root-info.ts"
import type { Composition } from "../model/sources.ts"
import type { PlanInput } from "../model/plan-input.ts"

/** A root, with the name that the user gave it. */
export interface Root extends RootInfo {
  readonly label: string
  /** Set for a source that is put together from parts. Its other facts are then those of the first. */
  readonly composition?: Composition | undefined
}

/** On one mount that may repeat inode numbers, a folder is known by its path. */
export const mayShareInodes = (a: RootInfo, b: RootInfo): boolean =>
  a.traits.knownBy !== "type" && a.mountPoint !== undefined && a.mountPoint === b.mountPoint && a.machine === b.machine

/** Equal for all spellings that any disk takes for one path. */
const loosely = (path: string): string => `${path}/`.normalize("NFD").toLowerCase()

const depthOf = (outer: RootInfo, inner: RootInfo): number => {
  const inode = outer.lineage.at(-1)
  if (!inode || outer.machine !== inner.machine) return -1
  if (!mayShareInodes(outer, inner)) return inner.lineage.lastIndexOf(inode)
  const depth = outer.lineage.length - 1
  const isSpeltAlike = `${inner.path}/`.startsWith(`${outer.path}/`)
  const mayBeAlike = inner.lineage[depth] === inode || outer.traits.foldsCase || inner.traits.foldsCase
  return isSpeltAlike || (mayBeAlike && loosely(inner.path).startsWith(loosely(outer.path))) ? depth : -1
}

/** The path from `outer` down to `inner`, under whatever spelling, if the one holds the other. */
const pathWithin = (outer: RootInfo, inner: RootInfo): string | undefined => {
  const depth = depthOf(outer, inner)
  return depth < 0
    ? undefined
    : inner.path
        .split("/")
        .slice(depth + 1)
        .join("/") || ROOT
}

export const unusableDestination = ({ label, kind, cause, busy, watcher }: Root): string | undefined => {
  if (cause !== undefined) return `${label}: ${cause}; the destination must be a folder that you can read`
  if (kind === "file") return `${label} is a file; the destination must be a folder`
  if (busy && watcher !== undefined) return `${label} is locked by ${watcher}; stop that first`
  return busy
    ? `another apply or undo is at work on ${label}, or another program has locked it; wait for it to end`
    : undefined
}

export const unusableSource = ({ label, kind, cause }: Root): string | undefined => {
  if (cause !== undefined) return `${label}: ${cause}; the source must be a folder or a file that you can read`
  return kind === "missing" ? `${label} does not exist; check the spelling, and that its disk is mounted` : undefined
}

export const insideSource = (source: Root, destination: Root, path: string): string =>
  `${destination.label} is inside ${source.label} and would be copied into itself; leave it out with --exclude ${shellWord(patternFor(path))}`

export const insideDestination = (source: Root, destination: Root): string =>
  `${source.label} is inside ${destination.label} and could be overwritten; choose a destination outside it`

/** `isHidden` says whether a filter leaves a folder of the source out. */
export const overlap = (source: Root, destination: Root, isHidden: (path: string) => boolean): string | undefined => {
  const down = pathWithin(source, destination)
  const up = pathWithin(destination, source)
  if (source.kind === "file") {
    return up === nameOf(source.path) ? `${source.label} is in ${destination.label} already` : undefined
  }
  if (down === ROOT) return `${source.label} and ${destination.label} are the same folder; name two different ones`
  if (down !== undefined && !isHidden(down)) return insideSource(source, destination, down)
  return up === undefined ? undefined : insideDestination(source, destination)
}

/** What would stop a run that has something to change. */
export const unwritableDestination = (
  { label, obstacle, undoObstacle }: Root,
  keepsUndo: boolean,
): string | undefined => {
  if (obstacle !== undefined) return `${label}: ${obstacle}`
  return keepsUndo && undoObstacle !== undefined
    ? `${label}: ${undoObstacle}; to go without undo, add --no-undo`
    : undefined
}

/** Without a slash, rsync copies the folder itself. A destination that looks so made is probably meant so. */
export const rsyncWouldNest = (
  source: Root,
  destination: Root,
  input: PlanInput,
  { bareName }: SyncOptions,
): string | undefined => {
  if (bareName === undefined || input.singleFile) return undefined
  if (input.destination.at(bareName)?.kind !== "folder" || input.source.at(bareName)) return undefined
  const nested = `${destination.label.replace(/\/+$/, "")}/${bareName}`
  return `${nested} exists, and rsync would have synced into it; name that as the destination, or write ${shellWord(`${source.label}/`)} to put the contents into ${destination.label}`
}

/** What is wrong with a command whose source is one file. `given` is the destination's path as it was typed. */
export const misuseOfFile = (
  source: Root,
  { kind, label }: Root,
  given: string,
  options: SyncOptions,
): string | undefined => {
  if (source.kind !== "file") return undefined
  if (options.delete) return `${source.label} is a file, and --delete needs a folder as the source`
  return kind === "folder" || (kind === "missing" && given.endsWith("/"))
    ? undefined
    : `a file goes into a folder under its own name, and ${label} is no folder; to make it one, end it with /`
}
