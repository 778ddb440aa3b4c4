import type { Folder } from "./entry.ts"
import type { ScannedTree } from "./scanned-tree.ts"
import type { Composition } from "./sources.ts"
import type { Time } from "./time.ts"
import type { Account, Traits } from "./traits.ts"

export interface MountPoint {
  readonly isReadOnly: boolean
  /** Set if the folder is also the source's at this path. It then counts as read-only. */
  readonly inSource?: string | undefined
}

/** In a folder that is being deleted, perishable rules do not count. */
export interface Excluder {
  excludes(path: string, isFolder: boolean, isInDoomedFolder?: boolean): boolean
}

/** The facts that a plan is made from. */
export interface PlanInput {
  readonly source: ScannedTree
  readonly destination: ScannedTree
  readonly sourceTraits: Traits
  /** The destination's. */
  readonly traits: Traits
  /** The paths below the destination on which something is mounted. */
  readonly mountPoints: ReadonlyMap<string, MountPoint>
  /** Who will write to the destination. */
  readonly account: Account
  /** The source is one file, or some named entries. Their folder is not synced itself: DEST keeps its mode and time. */
  readonly singleFile: boolean
  /** The folder in which a missing destination will be made. */
  readonly above?: Folder | undefined
  readonly missing?: Composition["missing"] | undefined
  /** Set where the two sides have rules of their own. The destination was then scanned with none. */
  readonly filters?: Readonly<Record<"source" | "destination", Excluder>> | undefined
  /** For each folder of `linkDest`, what it has where the source has something. */
  readonly earlier?: ReadonlyArray<readonly [folder: string, tree: ScannedTree]> | undefined
  /** The numbers that `chown` stands for. */
  readonly owner?: { readonly uid?: number | undefined; readonly gid?: number | undefined } | undefined
  /** Files that are known to have been written to. If their sizes and times agree, their bytes are compared. */
  readonly written?: ReadonlySet<string> | undefined
  /** The time of a new file under `noTimes`. */
  readonly now?: Time | undefined
}
