// What can be asked of an endpoint. All of it is plain data.
import type { Piece } from "../../../core/delta/delta.ts"
import type { Range, Stretch } from "../../../core/delta/patch.ts"
import type { Signature } from "../../../core/delta/signature.ts"
import type { File, Folder, Unreadable } from "../../../core/sync/model/entry.ts"
import type { Print, PrintSettings } from "../../../core/sync/model/fingerprint.ts"
import type { IgnoreFiles } from "../../../core/sync/filter/filter.ts"
import type { MergeFile } from "../../../core/sync/filter/rule-list.ts"
import type { Composition, Sources } from "../../../core/sync/model/sources.ts"
import type { Rule } from "../../../core/sync/model/options.ts"
import type { Flush } from "../../../core/sync/schedule/flush.ts"
import type { FileRef } from "../../../core/sync/reconcile/answers.ts"
import type { ExpectedFile } from "../../../core/sync/model/expected.ts"
import type { Shard } from "../../../core/sync/model/shard.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import type { Problem, Step } from "../../../core/sync/schedule/step.ts"
import type { Run } from "../../../core/sync/model/run.ts"

/**
 * What the first release lacks. The two ends of a connection each name those that they have, and use those that both do.
 * - `learn`: the call of that name.
 * - `amendments`: the call `amend`, the amendments in `journal`, and notices that are only for undo.
 * - `live-files`: the call `observe`, and copies of the start of a growing file.
 * - `kept-files`: reading what a run keeps, and copies `from` another path of the destination.
 * - `sources`: the call `compose`, and opening the folder above a file.
 * - `filter-rules`: rules that are more than a pattern, and their merge files.
 * - `earlier-copies`: scanning and linking to the folders of `--link-dest`.
 * - `fingerprints`: the calls `fingerprint` and `openPrints`.
 * - `keyed-deltas`: the call `keyedBasis`, and the signatures and digests that come of it.
 * - `rounds`: the calls `refresh` and `join`, and many runs on one connection.
 */
export const CAPABILITIES = [
  "learn",
  "amendments",
  "live-files",
  "kept-files",
  "sources",
  "filter-rules",
  "earlier-copies",
  "fingerprints",
  "keyed-deltas",
  "rounds",
] as const
export type Capability = (typeof CAPABILITIES)[number]

export interface ScanRequest {
  readonly folders: ReadonlyArray<string>
  /** Goes on into the folders that it finds. */
  readonly descend: boolean
  readonly rules: ReadonlyArray<Rule>
  /** Those that apply to `folders`. */
  readonly ignoreFiles: IgnoreFiles
  readonly readsIgnoreFiles: boolean
  readonly mergeFiles?: ReadonlyArray<MergeFile> | undefined
  /** The rules only say which merge files to read, and leave nothing out. */
  readonly readsOnly?: boolean | undefined
  /** In these folders, only these names matter. */
  readonly only?: ReadonlyArray<readonly [folder: string, names: ReadonlyArray<string>]> | undefined
  /** Of these folders, only the folders with these names are wanted, if the filter lets them pass. Never sent to a host. */
  readonly through?: ReadonlyArray<readonly [folder: string, names: ReadonlyArray<string>]> | undefined
  /** Even without `xattrs`, folders come with their own: new files go by those, and undo must make a folder anew. */
  readonly folderXattrs?: boolean | undefined
  /** The folders are those of this earlier copy. */
  readonly earlier?: string | undefined
  readonly oneFileSystem: boolean
  readonly xattrs: boolean
}

export interface PrintRequest extends Pick<ScanRequest, "folders" | "rules" | "oneFileSystem" | "xattrs"> {
  readonly settings: PrintSettings
}

/** Some folders, each with the fingerprints of the folders in it. */
export type Branches = ReadonlyArray<readonly [folder: string, below: ReadonlyArray<readonly [name: string, Print]>]>

export interface Scanned {
  readonly shard: Shard
  /** If the root was listed. */
  readonly root?: Folder | undefined
  /** The folders that are left for another call. */
  readonly pending: ReadonlyArray<string>
  readonly ignoreFiles: IgnoreFiles
  readonly mergeFiles?: ReadonlyArray<MergeFile> | undefined
  /** Of the folders that were found, since a bind mount can make any of them the other side's root. */
  readonly inodes: ReadonlyArray<readonly [path: string, inode: string]>
}

/** A file of the source, which must still be as it was seen. */
export interface SourceFile {
  readonly id: number
  readonly path: string
  readonly seen: ExpectedFile
  /** Only its first `seen.size` bytes are wanted, and it may have more by now. */
  readonly isGrowing?: boolean | undefined
}

/** A state of a file that has changed since the scan, which can be copied without mixing two. */
export interface Version {
  readonly entry: File
  /** All of it, if another file has taken its name and it cannot be opened again. */
  readonly bytes?: Uint8Array | undefined
  /** Set if it is still growing: the digest of its first `entry.size` bytes, which two readings gave alike. */
  readonly prefixDigest?: string | undefined
  /** With `prefixDigest`: the digest of its first `oldSize` bytes. */
  readonly oldDigest?: string | undefined
}

export interface Observation {
  /** `oldSize` is that of the copy which the destination has. */
  readonly files: ReadonlyArray<{ readonly id: number; readonly path: string; readonly oldSize?: number | undefined }>
  /** A file is at rest if nothing has written to it for so many milliseconds. */
  readonly rest: number
  /** Of a file that does not rest, the start will do. */
  readonly takesPrefix: boolean
  readonly xattrs: boolean
}

/** What the destination already has that could spare bytes. */
export interface Basis {
  /** Of the file that is to be replaced. */
  readonly signature?: Signature | undefined
  /** The digests of the whole blocks of a part that an earlier run left. */
  readonly arrived: ReadonlyArray<string>
}

/** The source's own signature, made while the destination makes that of the old file. It never crosses a link. */
export interface Outline {
  readonly signature: Signature
  readonly digest: string
  readonly changed: number
}

export interface Recipe {
  readonly pieces: ReadonlyArray<Piece>
  /** So many bytes of the part are right. */
  readonly resumeAt: number
  /** Of the whole file, if any of it is not sent. */
  readonly digest?: string | undefined
  /** When anything about the file last changed. A rewrite can put the modification time back, but not this. */
  readonly changed?: number | undefined
}

/** Ranges of a source file. With `changed`, it must still be the very file that a recipe describes. */
export interface Wanted extends SourceFile, Pick<Recipe, "changed"> {
  readonly ranges: ReadonlyArray<Range>
}

/** How to fill a file, when its source is elsewhere. With no stretch, it has arrived as a part. */
export interface Content {
  readonly id: number
  readonly stretch?: Stretch | undefined
  readonly digest?: string | undefined
}

export interface Beginning {
  readonly kind: Run["kind"]
  readonly flush: Flush
  readonly rootMode: number
  /** Earlier runs to drop before the first change, to make room. */
  readonly drop: ReadonlyArray<number>
  /** The run that this one takes back. */
  readonly undoes?: number | undefined
  /** To be carried out if the run ends without `finish`. */
  readonly ifStopped: ReadonlyArray<Step>
  readonly journal: JournalChunk
}

export interface JournalChunk {
  readonly bytes: Uint8Array
  readonly more: boolean
}

/** Pairs of a name and a number. */
export interface Accounts {
  readonly users: ReadonlyArray<readonly [string, number]>
  readonly groups: ReadonlyArray<readonly [string, number]>
  /** Why the users or the groups could not be looked up at all. */
  readonly failure?: string | undefined
}

interface Exchange<Request, Response> {
  readonly request: Request
  readonly response: Response
}

type Problems = ReadonlyArray<Problem>

export interface Messages {
  /** Tries the destination's disk, and remembers what it does and where it is mounted. */
  readonly learn: Exchange<null, RootInfo>
  /**
   * Where the root's path leads by now, what is mounted there, and the free space; it gives no runs. `watcher` is what to
   * tell those who find the destination locked.
   */
  readonly refresh: Exchange<{ readonly watcher?: string | undefined }, RootInfo>
  /** From now on the source is made up of these. What a rule excludes implies no folders. */
  readonly compose: Exchange<
    { readonly sources: Sources; readonly rules: ReadonlyArray<Rule> },
    { readonly info: RootInfo; readonly composition: Composition }
  >
  readonly scan: Exchange<ScanRequest, Scanned>
  /** Gives one for each of the folders, none of which may hold another, and keeps those of all below. */
  readonly fingerprint: Exchange<
    PrintRequest,
    { readonly root?: Folder | undefined; readonly prints: ReadonlyArray<Print> }
  >
  /** For these folders, and perhaps for some below them. */
  readonly openPrints: Exchange<ReadonlyArray<string>, Branches>
  /** Looks up users and groups, by name or by number. */
  readonly accounts: Exchange<Record<"users" | "groups", ReadonlyArray<string>>, Accounts>
  readonly digest: Exchange<ReadonlyArray<FileRef>, ReadonlyArray<string | Unreadable>>
  readonly observe: Exchange<Observation, ReadonlyArray<Version | Problem>>

  readonly basis: Exchange<ReadonlyArray<string>, ReadonlyArray<Basis>>
  readonly keyedBasis: Exchange<
    { readonly paths: ReadonlyArray<string>; readonly key: Uint8Array },
    ReadonlyArray<Basis>
  >
  readonly recipe: Exchange<
    ReadonlyArray<SourceFile & Basis & { readonly own?: Outline | undefined }>,
    ReadonlyArray<Recipe | Problem>
  >
  /** Gives the ranges of the files that could be read, one after another. */
  readonly read: Exchange<ReadonlyArray<Wanted>, { readonly data: Uint8Array; readonly problems: Problems }>
  /** Cuts the part of a large file back to what is right, making it if need be. */
  readonly startPart: Exchange<{ readonly id: number; readonly path: string; readonly keep: number }, Problems>
  readonly writePart: Exchange<
    { readonly id: number; readonly path: string; readonly stretch: Stretch; readonly bytes: Uint8Array },
    Problems
  >

  /** Makes the root if it is missing, and writes the journal. Nothing is changed before this. */
  readonly begin: Exchange<Beginning, null>
  readonly extendJournal: Exchange<JournalChunk, null>
  /** Adds an amendment to the journal of this run, or in an undo to that of the apply. */
  readonly amend: Exchange<{ readonly bytes: Uint8Array }, null>
  /** `bytes` holds what the contents' stretches lack, one after another. */
  readonly execute: Exchange<
    { readonly steps: ReadonlyArray<Step>; readonly contents: ReadonlyArray<Content>; readonly bytes: Uint8Array },
    Problems
  >
  /** Flushes, then gives their names to the entries that the steps with these ids hold back. */
  readonly commit: Exchange<ReadonlyArray<number>, Problems>
  /**
   * Flushes, records whether every step was done, and gives the runs that are kept. `isRecorded` says that the
   * amendments name every path that a failed step may have left half done. With `isBrief`, it gives only the last run.
   */
  readonly finish: Exchange<
    { readonly complete: boolean; readonly isRecorded?: boolean | undefined; readonly isBrief?: boolean | undefined },
    ReadonlyArray<Run>
  >

  /**
   * A run's journal, or its amendment of that number, from an offset on. With the journal's first chunk come the slots
   * that hold something, and how many amendments there are.
   */
  readonly journal: Exchange<
    { readonly run: number; readonly offset: number; readonly amendment?: number | undefined },
    JournalChunk & { readonly kept: ReadonlyArray<number>; readonly amendments?: number | undefined }
  >
  /** Joins neighbouring runs, given oldest first, as far as they can be. Gives those that are left of them. */
  readonly join: Exchange<{ readonly runs: ReadonlyArray<number>; readonly flush: boolean }, ReadonlyArray<Run>>
  /** Marks runs as undone, and drops others; gives those that are kept. */
  readonly retire: Exchange<Record<"undone" | "drop", ReadonlyArray<number>>, ReadonlyArray<Run>>
}
