import type { Account, Traits } from "./traits.ts"
import type { Run } from "./undo/runs.ts"

/** Where a root is, and what surrounds it. */
export interface Site {
  /** Absolute, with symlinks resolved as far as it exists. */
  readonly path: string
  readonly kind: "folder" | "file" | "missing"
  /** Why it cannot be used, if it cannot. */
  readonly cause?: string | undefined
  /** For each name in the path, after one for `/`: the inode of the folder of that name, or `null` if there is none. */
  readonly lineage: ReadonlyArray<string | null>
  /** Inodes compare only on one machine. */
  readonly machine: string
  readonly traits: Traits
  readonly account: Account
  /** Missing if the disk reports no size. */
  readonly space?: { readonly free: number; readonly blockSize: number } | undefined
  /** Another apply or undo holds it. */
  readonly busy: boolean
  /** What undo keeps for it, oldest first. */
  readonly runs: ReadonlyArray<Run>
}
