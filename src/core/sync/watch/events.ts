/** Something has happened in the source. It says only where to look, and is never taken for what is there. */
export type SourceEvent =
  | PathEvent
  /** Some events were lost. */
  | { readonly kind: "overflow" }
  /** The source, or a disk below it, has been unmounted, moved or removed. */
  | { readonly kind: "detached" }

/**
 * - `writing`: a program has written to the file, and may go on.
 * - `written`: it has closed the file, or renamed one to this name.
 * - `tree`: a folder has come, perhaps with something in it.
 * - `changed`: anything else, such as a new mode.
 */
export interface PathEvent {
  readonly kind: "writing" | "written" | "tree" | "removed" | "changed"
  readonly path: string
}
