import { textToBytes } from "../../text/bytes.ts"
import type { Time } from "./time.ts"

/** Extended attributes by name, with values in base64. ACLs are among them. */
export type Xattrs = Readonly<Record<string, string>>

export interface Metadata {
  readonly mode: number
  readonly uid: number
  readonly gid: number
  readonly time: Time
  readonly xattrs?: Xattrs | undefined
  /** Its device and inode number, which some disks give to two files. Known for folders and for hard links. */
  readonly inode?: string | undefined
  /** When anything about it last changed, in milliseconds since 1970. Known at least for hard links. */
  readonly changed?: number | undefined
}

export interface File extends Metadata {
  readonly kind: "file"
  readonly size: number
  /** Bytes of disk in use: fewer than `size` if it has holes. */
  readonly allocated: number
}

export interface Folder extends Metadata {
  readonly kind: "folder"
  /** Of its own listing. It is only ever shown. */
  readonly size?: number | undefined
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

/** Without the device's number, which may be another after a restart. */
export const inodeNumber = (inode: string = ""): string => inode.slice(inode.lastIndexOf(":") + 1)

/** The cause given for a source that was there a moment ago. It is a warning, and no failure. */
export const VANISHED = "vanished during the run"

/** No bytes decode to this character. */
const HIDDEN = "\udc7f"

/** Stands for a target of so many bytes that the disk holds and will not show. sshfs hides those that lead outside it. */
export const hiddenTarget = (length: number): string => HIDDEN.repeat(Math.max(length, 1))

export const isHiddenTarget = (target: string): boolean => target[0] === HIDDEN

/** Whether the target that a disk shows may be the wanted one. */
export const mayBeTarget = (shown: string, wanted: string): boolean =>
  shown === wanted || (isHiddenTarget(shown) && shown.length === textToBytes(wanted).length)
