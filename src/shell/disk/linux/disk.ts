// The disk through descriptors. A folder that is swapped for a symlink cannot lead anywhere, and no path is too long.
import fs from "node:fs"
import type { Xattrs } from "../../../core/sync/model/entry.ts"
import type { Time } from "../../../core/sync/model/time.ts"
import { errorCode } from "../../process/system-error.ts"
import {
  closing,
  type Disk,
  type OpenFolder,
  type FileTaker,
  type FolderFacts,
  type Handle,
  type ListedPair,
  type LockResult,
  type Stat,
  type TwinSearch,
  type WritableFile,
} from "../disk.ts"
import { succeeds, worked } from "../errors.ts"
import { volumeAt } from "../mounts.ts"
import { FLAGS } from "../portable/file.ts"
import { allowsWriting, moveWithoutReplacing, system } from "../system.ts"
import { CONSTANTS } from "./abi.ts"
import { type Abilities, LinuxFile } from "./file.ts"
import { FileSummer } from "./file-sums.ts"
import { bindLibc, cString, type Koffi, type Libc } from "./libc.ts"
import {
  examineAt,
  factsOfFolder,
  magicLink,
  otherCountingUnit,
  readNames,
  readXattrs,
  statOfDescriptor,
  timespecsOf,
  writeXattr,
} from "./structs.ts"
import { TwinFinder } from "./twins.ts"

const { O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK } = fs.constants
const { AT_FDCWD, AT_EMPTY_PATH, AT_REMOVEDIR, O_CLOEXEC, O_PATH, RENAME_NOREPLACE } = CONSTANTS
const { LOCK_SH, LOCK_EX, LOCK_NB } = CONSTANTS

/** An `O_PATH` descriptor: it pins an entry without opening it, so it needs no permission and disturbs no device. */
class LinuxHandle implements Handle {
  protected readonly libc: Libc
  protected readonly fd: number
  protected readonly can: Abilities

  constructor(libc: Libc, fd: number, can: Abilities) {
    this.libc = libc
    this.fd = fd
    this.can = can
  }

  protected openForReading(): LinuxFile {
    return new LinuxFile(this.libc, this.libc.openat(AT_FDCWD, magicLink(this.fd), O_NONBLOCK | O_CLOEXEC, 0), this.can)
  }

  stat(): Stat {
    return statOfDescriptor(this.libc, this.fd)
  }

  chmod(mode: number): void {
    this.libc.chmod(magicLink(this.fd), mode)
  }

  chown(uid: number, gid: number): void {
    this.libc.fchownat(this.fd, "", uid, gid, AT_EMPTY_PATH)
  }

  touch(time: Time): void {
    this.libc.utimensat(AT_FDCWD, magicLink(this.fd), timespecsOf(time), 0)
  }

  xattrs(): Xattrs | undefined {
    return readXattrs(this.libc, magicLink(this.fd))
  }

  setXattr(name: string, value: string | null): void {
    writeXattr(this.libc, magicLink(this.fd), name, value)
  }

  flush(): void {
    closing(this.openForReading(), (file) => file.flush())
  }

  close(): void {
    this.libc.close(this.fd)
  }
}

let twinFinder: TwinFinder | undefined
let fileSummer: FileSummer | undefined

class LinuxFolder extends LinuxHandle implements OpenFolder {
  #lock: LinuxFile | undefined

  #open(name: string, flags: number, mode: number = 0): number {
    return this.libc.openat(this.fd, cString(name), flags | O_CLOEXEC, mode)
  }

  #file(name: string, flags: number, mode?: number): LinuxFile {
    return new LinuxFile(this.libc, this.#open(name, flags, mode), this.can)
  }

  list(): ReadonlyArray<string> {
    const parts: Array<ReadonlyArray<string>> = []
    this.listInParts((names) => parts.push(names))
    return parts.length === 1 ? parts[0]! : parts.flat()
  }

  listInParts(take: (names: ReadonlyArray<string>) => void): void {
    closing(this.#file(".", O_DIRECTORY), ({ fd }) => readNames(this.libc, fd, take))
  }

  listBeside(other: OpenFolder, path: string, search: TwinSearch): ListedPair | undefined {
    return closing(this.#file(".", O_DIRECTORY), (own) =>
      closing((other as LinuxFolder).#file(".", O_DIRECTORY), ({ fd }) =>
        (twinFinder ??= new TwinFinder(this.libc)).list(own.fd, fd, path, search),
      ),
    )
  }

  sumFiles(taker: FileTaker): ReadonlyArray<string> | undefined {
    return closing(this.#file(".", O_DIRECTORY), ({ fd }) => (fileSummer ??= new FileSummer(this.libc)).sum(fd, taker))
  }

  examine(name: string): Stat | undefined {
    return examineAt(this.libc, this.fd, cString(name))
  }

  canRead(name: string): boolean {
    // Not `faccessat`, which older seccomp filters refuse, and which a network mount may answer without asking.
    return succeeds(["EACCES", "EPERM"], () => this.#file(name, FLAGS.read).close())
  }

  canWrite(): boolean {
    return allowsWriting(magicLink(this.fd))
  }

  facts(): FolderFacts {
    return factsOfFolder(this.libc, this.fd)
  }

  enter(name: string): OpenFolder {
    return new LinuxFolder(this.libc, this.#open(name, O_PATH | O_DIRECTORY | O_NOFOLLOW), this.can)
  }

  hold(name: string): Handle {
    return new LinuxHandle(this.libc, this.#open(name, O_PATH | O_NOFOLLOW), this.can)
  }

  openFile(name: string): WritableFile {
    return this.#file(name, FLAGS.read)
  }

  createFile(name: string): WritableFile {
    return this.#file(name, FLAGS.create, 0o600)
  }

  reopenFile(name: string): WritableFile {
    return this.#file(name, FLAGS.reopen)
  }

  mkdir(name: string, mode: number): void {
    this.libc.mkdirat(this.fd, cString(name), mode)
  }

  symlink(name: string, target: string): void {
    this.libc.symlinkat(cString(target), this.fd, cString(name))
  }

  link(name: string, to: OpenFolder, newName: string): void {
    this.libc.linkat(this.fd, cString(name), (to as LinuxFolder).fd, cString(newName), 0)
  }

  move(name: string, to: OpenFolder, newName: string): void {
    const { fd } = to as LinuxFolder
    // NFS and many FUSE mounts do not know the flag. A true error, such as a name that is taken, comes up again.
    if (worked(() => this.libc.renameat2(this.fd, cString(name), fd, cString(newName), RENAME_NOREPLACE))) return
    moveWithoutReplacing(this, name, to, newName)
  }

  replace(name: string, to: OpenFolder, newName: string): void {
    this.libc.renameat(this.fd, cString(name), (to as LinuxFolder).fd, cString(newName))
  }

  unlink(name: string): void {
    this.libc.unlinkat(this.fd, cString(name), 0)
  }

  rmdir(name: string): void {
    this.libc.unlinkat(this.fd, cString(name), AT_REMOVEDIR)
  }

  lock(kind: "shared" | "exclusive"): LockResult {
    try {
      this.#lock = this.openForReading()
      this.libc.flock(this.#lock.fd, (kind === "shared" ? LOCK_SH : LOCK_EX) | LOCK_NB)
      return "held"
    } catch (error) {
      return errorCode(error) === "EAGAIN" ? "busy" : "unavailable"
    }
  }

  flushVolume(): void {
    // Where a seccomp filter or a sandbox has no `syncfs`, `sync` does the same for every disk.
    const flushed = closing(this.openForReading(), ({ fd }) =>
      succeeds(["ENOSYS", "EPERM"], () => this.libc.syncfs(fd)),
    )
    if (!flushed) this.libc.sync()
  }

  override close(): void {
    this.#lock?.close()
    super.close()
  }
}

/** Throws if this system cannot serve: an old C library or kernel, or no /proc. */
export const linuxDisk = (koffi: Koffi): Disk => {
  const libc = bindLibc(koffi)
  const open = (path: string): OpenFolder => {
    const fd = libc.openat(AT_FDCWD, cString(path), O_PATH | O_DIRECTORY | O_CLOEXEC, 0)
    return new LinuxFolder(libc, fd, { clones: true, copies: true, writesBehind: true })
  }
  closing(open("/proc/self/fd"), (folder) => folder.stat())
  const volume: Disk["volume"] = (path) => volumeAt(path, otherCountingUnit(libc, path))
  return { ...system, resolution: 1, hasXattrs: true, flushesVolumes: () => true, volume, open }
}
