// What only an endpoint of this machine can do, mostly together with another.
import type * as Effect from "effect/Effect"
import type { Unreadable } from "../../../core/sync/model/entry.ts"
import type { Account, Traits } from "../../../core/sync/model/traits.ts"
import type { FileRef } from "../../../core/sync/reconcile/answers.ts"
import type { Problem, Step } from "../../../core/sync/schedule/step.ts"
import type { Base } from "../../disk/cursor.ts"
import type { Failed, Refused } from "../../errors.ts"
import type { Outline, Scanned, ScanRequest, SourceFile } from "./messages.ts"

type Call<A> = Effect.Effect<A, Failed | Refused>

/** One side, as a scan needs to know it. */
export interface ScanRoot {
  readonly base: Base
  /** The names and inodes of hyla's state and cache folders. The name counts too, since a mount may repeat inodes. */
  readonly reserved: ReadonlyArray<readonly [name: string, inode: string]>
  /** Who will read the files, if this is a source. */
  readonly reader: Account | undefined
  /** The one that its traits describe, if that is not the base's own. */
  readonly device?: number | undefined
}

export interface InStepRequest extends Omit<ScanRequest, "descend"> {
  /** Files agree only if their bytes do. */
  readonly checksum: boolean
  /** The destination's. */
  readonly traits: Traits
  /** The inodes of the two roots. A folder that is one of them is always listed, for the guards to find. */
  readonly rootInodes: ReadonlyArray<string | null | undefined>
}

export interface ScannedInStep {
  readonly source: Scanned
  readonly destination: Scanned
  /** The folders that are left for another job of this kind. */
  readonly pending: ReadonlyArray<string>
  /** Folders of the source that cannot be walked in step. Each side must list them whole, with all below them. */
  readonly apart: ReadonlyArray<string>
  /** How many entries it has seen, on the two sides together. */
  readonly entries: number
  /** The same, with the bytes that it has compared counted as so many entries. */
  readonly work: number
  readonly milliseconds: number
}

export interface OutlineRequest {
  readonly file: SourceFile
  readonly key: Uint8Array
  readonly blockSize: number
}

export interface Shortcuts {
  readonly base: () => Base
  /** A mount below it shows a part of a disk, and so perhaps a folder of the other side. Only a whole scan can tell. */
  readonly hasBindMounts: () => boolean
  readonly scanRoot: () => ScanRoot
  readonly scanInStep: (source: ScanRoot, request: InStepRequest) => Call<ScannedInStep>
  /** How many of those at once keep it busy: more, once a disk has proved slow. */
  readonly scanLanes: () => number
  readonly compare: (source: Base, files: ReadonlyArray<FileRef>) => Call<ReadonlyArray<boolean | Unreadable>>
  readonly outline: (request: OutlineRequest) => Call<Outline | undefined>
  /** Like `execute`, with the bytes read from `source`. */
  readonly executeFrom: (source: Base, steps: ReadonlyArray<Step>) => Call<ReadonlyArray<Problem>>
  /** So far, the file in hand included. */
  readonly bytesCopied: () => number
}
