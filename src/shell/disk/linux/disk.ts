// The disk through descriptors. A folder that is swapped for a symlink cannot lead anywhere, and no path is too long.
import fs from "node:fs"
import type { Xattrs } from "../../../core/sync/entry.ts"
import type { Time } from "../../../core/sync/time.ts"
import { errorCode } from "../../process/system-error.ts"
import { closing, type Disk, type Folder, type Handle, type Stat, type WritableFile } from "../disk.ts"
import { succeeds } from "../errors.ts"
import { FLAGS } from "../portable/file.ts"
import { moveWithoutReplacing, system } from "../system.ts"
import { CONSTANTS } from "./abi.ts"
import { type Abilities, LinuxFile } from "./file.ts"
import { bindLibc, cString, type Koffi, type Libc } from "./libc.ts"
import { examineAt, magicLink, readNames, readXattrs, statOfDescriptor, timespecsOf, writeXattr } from "./structs.ts"

const { O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK, R_OK } = fs.constants
const { AT_FDCWD, AT_EACCESS, AT_EMPTY_PATH, AT_REMOVEDIR, O_CLOEXEC, O_PATH, RENAME_NOREPLACE } = CONSTANTS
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
    fs.chmodSync(magicLink(this.fd), mode)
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

class LinuxFolder extends LinuxHandle implements Folder {
  #lock: LinuxFile | undefined

  #open(name: string, flags: number, mode: number = 0): number {
    return this.libc.openat(this.fd, cString(name), flags | O_CLOEXEC, mode)
  }

  #file(name: string, flags: number, mode?: number): LinuxFile {
    return new LinuxFile(this.libc, this.#open(name, flags, mode), this.can)
  }

  #rename(name: string, to: Folder, newName: string, flags: number): void {
    this.libc.renameat2(this.fd, cString(name), (to as LinuxFolder).fd, cString(newName), flags)
  }

  list(): ReadonlyArray<string> {
    return closing(this.#file(".", O_DIRECTORY), ({ fd }) => readNames(this.libc, fd))
  }

  examine(name: string): Stat | undefined {
    return examineAt(this.libc, this.fd, cString(name))
  }

  canRead(name: string): boolean {
    return succeeds(["EACCES", "EPERM"], () => this.libc.faccessat(this.fd, cString(name), R_OK, AT_EACCESS))
  }

  enter(name: string): Folder {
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

  link(name: string, to: Folder, newName: string): void {
    this.libc.linkat(this.fd, cString(name), (to as LinuxFolder).fd, cString(newName), 0)
  }

  move(name: string, to: Folder, newName: string): void {
    // NFS and many FUSE mounts do not know the flag.
    if (succeeds(["EINVAL", "ENOSYS"], () => this.#rename(name, to, newName, RENAME_NOREPLACE))) return
    moveWithoutReplacing(this, name, to, newName)
  }

  replace(name: string, to: Folder, newName: string): void {
    this.#rename(name, to, newName, 0)
  }

  unlink(name: string): void {
    this.libc.unlinkat(this.fd, cString(name), 0)
  }

  rmdir(name: string): void {
    this.libc.unlinkat(this.fd, cString(name), AT_REMOVEDIR)
  }

  lock(kind: "shared" | "exclusive"): boolean {
    try {
      this.#lock = this.openForReading()
      this.libc.flock(this.#lock.fd, (kind === "shared" ? LOCK_SH : LOCK_EX) | LOCK_NB)
      return true
    } catch (error) {
      // Any other error means that locks are not to be had here, as on NFS.
      return errorCode(error) !== "EAGAIN"
    }
  }

  flushVolume(): void {
    closing(this.openForReading(), ({ fd }) => this.libc.syncfs(fd))
  }

  override close(): void {
    this.#lock?.close()
    super.close()
  }
}

/** Throws if this system cannot serve: an old C library or kernel, or no /proc. */
export const linuxDisk = (koffi: Koffi): Disk => {
  const libc = bindLibc(koffi)
  const open = (path: string): Folder => {
    const fd = libc.openat(AT_FDCWD, cString(path), O_PATH | O_DIRECTORY | O_CLOEXEC, 0)
    return new LinuxFolder(libc, fd, { clones: true, copies: true })
  }
  closing(open("/proc/self/fd"), (folder) => folder.stat())
  return { ...system, resolution: 1, hasXattrs: true, open }
}
