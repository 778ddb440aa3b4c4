import type { Attributes } from "../plan/action.ts"
import type { Expected, ExpectedFile } from "../model/expected.ts"

interface At {
  /** For most steps, the place of their action in the plan. It names their temporary file, and their slot for undo. */
  readonly id: number
  readonly path: string
  /** What is expected at the path, or for a move at `from`. The step fails otherwise. The name is fixed by the protocol. */
  readonly found: Expected
}

/** Puts a new entry under a name, in two halves with a flush between them: first prepare, then rename. */
export type Placement = At &
  (
    | {
        readonly kind: "copy"
        readonly source: ExpectedFile
        readonly attributes: Attributes
        /** Where the bytes are, if not at `path` in the source. */
        readonly from?: string | undefined
        /** Set for a file that is still growing: the copy is its first `source.size` bytes, which have this digest. */
        readonly prefixDigest?: string | undefined
        readonly fillsHoles?: boolean | undefined
      }
    | { readonly kind: "symlink"; readonly target: string; readonly attributes: Attributes }
    | {
        readonly kind: "link"
        readonly to: string
        readonly size: number
        /** Set if `to` is in an earlier copy: that folder, and the file as it must still be. */
        readonly earlier?: { readonly folder: string; readonly seen: Expected } | undefined
      }
    | { readonly kind: "restore"; readonly slot: number }
  )

/** One thing to do on the destination's disk. */
export type Step =
  | Placement
  | (At &
      (
        | { readonly kind: "mkdir"; readonly mode: number }
        | { readonly kind: "move"; readonly from: string; readonly attributes: Attributes }
        | { readonly kind: "remove" }
        | { readonly kind: "adjust"; readonly attributes: Attributes; readonly isNew?: boolean | undefined }
      ))

export type CopyStep = Extract<Step, { kind: "copy" }>

export const isPlacement = (step: Step): step is Placement =>
  step.kind === "copy" || step.kind === "symlink" || step.kind === "link" || step.kind === "restore"

export const bytesOf = (step: Step): number => (step.kind === "copy" ? step.source.size : 0)

/** What a disk may refuse while the file itself still arrives. */
export type Refusal = "owner" | "mode" | "time" | "link"

/** Why a step was not done; or, as a `notice`, what was left out of one that was. */
export interface Problem {
  readonly id: number
  readonly kind: "failed" | "vanished" | "mismatch" | "notice"
  /** Empty in a notice that is only for undo. */
  readonly cause: string
  /** It failed because the source is no longer what the plan saw. */
  readonly sourceChanged?: boolean | undefined
  /** It failed between two renames, and the old file could not be put back. */
  readonly leftEmpty?: boolean | undefined
  /** An entry that was there already did not get this. */
  readonly refused?: Refusal | undefined
  /** What the entry has in place of what it was to be given. */
  readonly actual?: Omit<Attributes, "xattrs"> | undefined
}

export const CHANGED_IN_SOURCE = "it changed in the source during the run; run again"

/** It needs no temporary name: the bytes are on the disk already, and a link never takes a name that is in use. */
export const linksDirectly = (step: Step): boolean => step.kind === "link" && step.earlier !== undefined && !step.found
