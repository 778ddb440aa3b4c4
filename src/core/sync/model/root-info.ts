import type { Account, Traits } from "./traits.ts"
import type { Folder } from "./entry.ts"
import type { Run } from "./run.ts"

/** Where a root is, and what surrounds it. */
export interface RootInfo {
  /** Absolute, with symlinks resolved as far as it exists. */
  readonly path: string
  readonly kind: "folder" | "file" | "missing"
  /** Why it cannot be used, if it cannot. */
  readonly cause?: string | undefined
  /** The inodes of `/` and of each folder on the way down to the root, with `null` for one that does not exist. */
  readonly lineage: ReadonlyArray<string | null>
  /** Names the machine, since inode numbers can be compared only within one. */
  readonly machine: string
  readonly traits: Traits
  readonly account: Account
  /** Missing if the disk reports no size. */
  readonly space?: { readonly free: number; readonly blockSize: number } | undefined
  /** Where its disk is mounted. The first release does not tell this, nor what follows. */
  readonly mountPoint?: string | undefined
  /** The folders below it, as paths from it, on which something is mounted. */
  readonly mountsBelow?: ReadonlyArray<string> | undefined
  /** Those of them that are read-only. */
  readonly readOnlyBelow?: ReadonlyArray<string> | undefined
  /** A folder on the way to it, where a disk belongs and none is mounted. */
  readonly absentDisk?: string | undefined
  /** Why nothing can be changed there, if that is known beforehand. */
  readonly obstacle?: string | undefined
  /** Why there is no place to keep what undo needs, if there is none. */
  readonly undoObstacle?: string | undefined
  /** Its disk is still to be tried, or where that is mounted to be remembered. See the call `learn`. */
  readonly hasMoreToLearn?: boolean | undefined
  /** No lock was to be had on it, so nothing keeps another run out. */
  readonly isUnlocked?: boolean | undefined
  /** If it is missing: the nearest folder above it, which hands its ACL and its setgid bit down. */
  readonly above?: Folder | undefined
  /** It is the folder above the path that was asked for, since that is no folder. */
  readonly isParent?: boolean | undefined
  /** Another apply or undo holds it. */
  readonly busy: boolean
  /** If it is a watch that holds it: which, in words. */
  readonly watcher?: string | undefined
  /** The id of the newest apply that has expired, or was dropped for room, without having been undone. */
  readonly lastExpired?: number | undefined
  /** What undo keeps for it, oldest first. */
  readonly runs: ReadonlyArray<Run>
}

/** Whether a path still leads to the folder that it did. On some mounts a folder's inode number does not last. */
export const isSameFolder = (before: RootInfo, now: RootInfo): boolean =>
  before.path === now.path &&
  before.kind === now.kind &&
  before.mountPoint === now.mountPoint &&
  (!before.traits.inodes || before.lineage.at(-1) === now.lineage.at(-1))
