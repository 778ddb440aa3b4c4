// In most runs nearly every entry is the same on both sides. A scan that sees both sides at once only counts those,
// and lists the rest. That is a short cut: the plan must be the one that whole listings would give.
import { type Entry, isExamined } from "./entry.ts"
import type { Fold } from "./name-index.ts"
import { ruleAgainst } from "./names.ts"
import type { SyncOptions } from "./options.ts"
import type { Traits } from "./traits.ts"

/** What a folder's listing leaves out, in the folder and below it, because the two sides agree on it. */
export interface Agreed {
  readonly unchanged: number
  readonly excluded: number
  /** Those of the unchanged that are no folders. */
  readonly files: number
}

/** Under these options there may be work for an entry that is the same on both sides. */
export const mayChangeTwins = ({ ignoreTimes, chmod, chown, linkDest, pruneEmptyDirs }: SyncOptions): boolean =>
  Boolean(ignoreTimes || chmod || chown || linkDest || pruneEmptyDirs)

/**
 * Whether the planner would find nothing to do for this name, short of comparing bytes, and nothing else depends on it.
 * Hard links and extended attributes are left to the planner. `traits` are the destination's.
 */
export const agree = (name: string, source: Entry, destination: Entry | undefined, traits: Traits): boolean => {
  if (!isExamined(source) || !isExamined(destination) || source.xattrs || destination.xattrs) return false
  const isAlike =
    source.time[0] === destination.time[0] &&
    source.time[1] === destination.time[1] &&
    source.mode === destination.mode &&
    source.uid === destination.uid &&
    source.gid === destination.gid
  if (!isAlike) return false
  const isLinked = source.inode !== undefined || destination.inode !== undefined
  if (source.kind === "file") return destination.kind === "file" && source.size === destination.size && !isLinked
  if (ruleAgainst(name, traits.refusedNames) !== undefined) return false
  if (source.kind === "folder") return destination.kind === "folder"
  const isSameLink = source.kind === "symlink" && destination.kind === "symlink" && source.target === destination.target
  return isSameLink && traits.symlinks && !isLinked
}

/** Whether the destination's disk takes two of these spellings for one name. Only the planner can pair those up. */
export const hasRivalSpellings = (names: ReadonlyArray<string>, fold: Fold): boolean =>
  new Set(names.map(fold)).size < new Set(names).size
