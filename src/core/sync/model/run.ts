/** One apply or undo of a destination, with what it has set aside. */
export interface Run {
  /** When it began, in milliseconds since 1970. No two runs of a destination have the same. */
  readonly id: number
  /** `unkept` marks an apply with `--no-undo`, which undo cannot step past. */
  readonly kind: "apply" | "undo" | "unkept"
  /**
   * `unstarted` until its journal is whole, then `partial` until every step is known to have been done.
   * `newer` if a later hyla wrote it.
   */
  readonly state: "unstarted" | "partial" | "finished" | "undone" | "newer"
  /** A `partial` run that came to its end with some paths failed, and was neither killed nor stopped. */
  readonly hasEnded?: boolean | undefined
  /** It belongs to an earlier folder of the destination's name, and counts as `undone`. */
  readonly isOrphan?: boolean | undefined
  /** Held on the disk. */
  readonly bytes: number
  /** Kept in the destination, and not in the state folder. */
  readonly inside: boolean
}
