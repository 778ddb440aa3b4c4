// The system calls that a sync needs. Below a root, everything is reached one name at a time from an open folder,
// and no call follows a symlink. Failures are thrown, with a `code` as `node:fs` gives it.
import type { Range } from "../../core/delta/patch.ts"
import type { Examined, Xattrs } from "../../core/sync/model/entry.ts"
import type { Printer } from "../../core/sync/model/fingerprint.ts"
import type { Time } from "../../core/sync/model/time.ts"
import type { Account } from "../../core/sync/model/traits.ts"

export type Stat = Examined & {
  readonly device: number
  /** When anything about it last changed, in milliseconds since 1970. */
  readonly changed: number
}

export type FileStat = Extract<Stat, { kind: "file" }>

/** A hold on an entry of any kind. It gives no way to change a file's bytes. */
export interface Handle {
  stat(): Stat
  chmod(mode: number): void
  chown(uid: number, gid: number): void
  touch(time: Time): void
  xattrs(): Xattrs | undefined
  /** The value is in base64; `null` removes it. */
  setXattr(name: string, value: string | null): void
  /** Waits until it is on the disk. */
  flush(): void
  close(): void
}

export interface ReadableFile extends Handle {
  /** How many bytes it read, which may be fewer than fit. None means the end. */
  read(into: Uint8Array, position: number): number
  /** The parts that are not holes. */
  dataRanges(size: number): Iterable<Range>
}

/** Only ever a temporary file: no call opens an entry of the user's for writing. */
export interface WritableFile extends ReadableFile {
  /** How many bytes it wrote, which may be fewer than given. */
  write(bytes: Uint8Array, position: number): number
  truncate(size: number): void
  /** Shares the source's blocks, if the disk can. */
  cloneFrom(source: ReadableFile): boolean
  /** Copies within the kernel, to the same position unless another is given. How many bytes it copied, or nothing if it cannot. */
  copyFrom(source: ReadableFile, range: Range, to?: number): number | undefined
  /** Starts writing a range to the disk, and waits for what lies well before it. */
  writeBehind(range: Range): void
}

export interface TwinSearch {
  /** The user who must be able to read a twin, as its mode alone shows. */
  readonly reader: number
  /** What this leaves out is counted by itself if it is a file, and is no twin if it is a folder. */
  readonly excludes?: ((folder: string, name: string, isFolder: boolean) => boolean) | undefined
  /** A folder with a name that starts with a dot, which may be an ignore file, is not to be gone through. */
  readonly stopsAtDots: boolean
  /** Whether it may go into one more pair of folders. */
  readonly mayDescend: () => boolean
  /** Folders that are no twins, by the low 32 bits of their inode numbers, with a sign. */
  readonly avoided: ReadonlyArray<number>
  /** Hears of the entries that it has looked at. */
  readonly count: (entries: number) => void
  /** Called for each file. */
  readonly checkpoint: () => void
}

/**
 * The names in two folders, apart from some *twins*. Those have one name, with no dot at its start, and one mode, owner
 * and time. They are files of one size with no other hard link, or folders on the same disk that hold only twins.
 */
export interface ListedPair {
  readonly names: ReadonlyArray<string>
  readonly otherNames: ReadonlyArray<string>
  /** How many twins there are of each kind, those in twin folders included. */
  readonly files: number
  readonly folders: number
  readonly excluded: number
  /** For the folders that were gone into, and turned out to be no twins. */
  readonly below?: ReadonlyMap<string, ListedPair> | undefined
}

/** Takes files with one link and no dot at the start of their names, which `reader` may read as their modes alone show. */
export interface FileTaker {
  readonly reader: number
  readonly printer: Pick<Printer, "addFile">
  /** What it leaves out is among the other names. */
  readonly excludes?: ((name: string) => boolean) | undefined
}

export interface OpenFolder extends Handle {
  list(): ReadonlyArray<string>
  /** Gives the same names some at a time, where the system can. */
  listInParts?(take: (names: ReadonlyArray<string>) => void): void
  /**
   * A quicker way than to list and examine both folders, where there is one. The other disk must not fold names.
   * `path` is what the search's filter calls this folder.
   */
  listBeside?(other: OpenFolder, path: string, search: TwinSearch): ListedPair | undefined
  /** A quicker way than to list and examine, where there is one. It takes the plain files, and gives the other names. */
  sumFiles?(taker: FileTaker): ReadonlyArray<string> | undefined
  /** Nothing, if there is no such name. */
  examine(name: string): Stat | undefined
  canRead(name: string): boolean
  /** False only if it is sure that no name can be made in it. */
  canWrite(): boolean
  facts(): FolderFacts
  enter(name: string): OpenFolder
  hold(name: string): Handle
  /** Does not wait, should it be a FIFO. */
  openFile(name: string): ReadableFile
  /** With mode 600. Fails if the name is taken. */
  createFile(name: string): WritableFile
  /** Opens a temporary file that an earlier call made. */
  reopenFile(name: string): WritableFile
  mkdir(name: string, mode: number): void
  symlink(name: string, target: string): void
  link(name: string, to: OpenFolder, newName: string): void
  /** Fails if the new name is taken. */
  move(name: string, to: OpenFolder, newName: string): void
  /** Takes the new name over, in one step. */
  replace(name: string, to: OpenFolder, newName: string): void
  unlink(name: string): void
  rmdir(name: string): void
  /** Held until the folder is closed or the process ends. */
  lock(kind: "shared" | "exclusive"): LockResult
  /** Waits until everything on its file system is on the disk. */
  flushVolume(): void
}

/** `busy` if another process is in the way. */
export type LockResult = "held" | "busy" | "unavailable"

/** What not every system can tell of a folder. */
export interface FolderFacts {
  /** When it was made, as text. */
  readonly birth?: string | undefined
  /** By the file system itself, as with fscrypt. */
  readonly isEncrypted?: boolean | undefined
  /** A number for its mount, which no other mount gets until the machine restarts. */
  readonly mountId?: string | undefined
}

export interface Mount {
  readonly point: string
  /** As the mount table has it. */
  readonly type: string
  readonly isReadOnly: boolean
  /** The folder of its file system that it shows: `/`, unless it is a bind mount or a subvolume. */
  readonly root: string
}

/** The mount that holds a path. */
export interface Volume extends Mount {
  /** The same wherever it is mounted, as far as that can be told without writing to it. */
  readonly id: () => string
  /** The mounts below that path. */
  readonly mountsBelow: ReadonlyArray<Mount>
  readonly space: { readonly free: number; readonly blockSize: number } | undefined
}

export interface Disk {
  /** Of the times that it can set, in nanoseconds. */
  readonly resolution: number
  readonly hasXattrs: boolean
  /** Whether `flushVolume` waits until the data is written. */
  readonly flushesVolumes: () => boolean
  realPath(path: string): string
  open(path: string): OpenFolder
  volume(path: string): Volume
  /** The folders on which the system expects a disk that is not there. */
  unmountedPoints(): ReadonlyArray<string>
  account(): Account
}

/** Runs `use`, and closes the handle whatever happens. */
export const closing = <H extends { close(): void }, A>(handle: H, use: (handle: H) => A): A => {
  try {
    return use(handle)
  } finally {
    handle.close()
  }
}
