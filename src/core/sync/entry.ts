import type { Time } from "./time.ts"

/** Extended attributes by name, with values in base64. ACLs are among them. */
export type Xattrs = Readonly<Record<string, string>>

export interface Metadata {
  readonly mode: number
  readonly uid: number
  readonly gid: number
  readonly time: Time
  readonly xattrs?: Xattrs | undefined
  /** Tells it from all others on its machine. Known at least for folders, and where there are hard links. */
  readonly inode?: string | undefined
}

export interface File extends Metadata {
  readonly kind: "file"
  readonly size: number
  /** Bytes of disk in use: fewer than `size` if it has holes. */
  readonly allocated: number
}

export interface Folder extends Metadata {
  readonly kind: "folder"
}

export interface Symlink extends Metadata {
  readonly kind: "symlink"
  readonly target: string
}

/** A FIFO, socket or device. */
export interface Special extends Metadata {
  readonly kind: "special"
}

/** Not being able to look is a kind of entry, so that no branch can take it for absence. */
export interface Unreadable {
  readonly kind: "unreadable"
  readonly cause: string
}

/** Left out by a filter; one of hyla's own folders; or a temporary file of a run that was killed. */
export interface Unexamined {
  readonly kind: "excluded" | "reserved" | "leftover"
}

export type Copyable = File | Folder | Symlink
export type Examined = Copyable | Special

/** What a scan found under one name. */
export type Entry = Examined | Unreadable | Unexamined

export const isExamined = (entry: Entry | undefined): entry is Examined => entry !== undefined && "mode" in entry

/** The cause given for a source that was there a moment ago. It is a warning, and no failure. */
export const VANISHED = "vanished during the run"
