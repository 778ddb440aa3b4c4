import type { Range } from "../../../core/delta/patch.ts"
import type { Xattrs } from "../../../core/sync/model/entry.ts"
import type { Time } from "../../../core/sync/model/time.ts"
import type { ReadableFile, Stat } from "../disk.ts"
import { attempted, unless, worked } from "../errors.ts"
import { PortableFile } from "../portable/file.ts"
import { CONSTANTS } from "./abi.ts"
import type { Libc } from "./libc.ts"
import { magicLink, readXattrs, statOfDescriptor, timespecsOf, writeXattr } from "./structs.ts"

const { AT_EMPTY_PATH, FICLONE, SEEK_DATA, SEEK_HOLE, SYNC_FILE_RANGE_WAIT_BEFORE, SYNC_FILE_RANGE_WRITE } = CONSTANTS
/** How far writing may run ahead of the disk. Ctrl-C waits for no more than this. */
const WRITE_AHEAD = 64 << 20
const [readOffset, writeOffset] = [new BigInt64Array(1), new BigInt64Array(1)]

/** What the disks under one root have turned out not to do, so that it is not tried again for every file. */
export interface Abilities {
  clones: boolean
  copies: boolean
  writesBehind: boolean
}

export class LinuxFile extends PortableFile {
  readonly #libc: Libc
  readonly #can: Abilities

  constructor(libc: Libc, fd: number, can: Abilities) {
    super(fd)
    this.#libc = libc
    this.#can = can
  }

  override stat(): Stat {
    return statOfDescriptor(this.#libc, this.fd)
  }

  override chmod(mode: number): void {
    this.#libc.fchmod(this.fd, mode)
  }

  override chown(uid: number, gid: number): void {
    this.#libc.fchownat(this.fd, "", uid, gid, AT_EMPTY_PATH)
  }

  override touch(time: Time): void {
    this.#libc.futimens(this.fd, timespecsOf(time))
  }

  override xattrs(): Xattrs | undefined {
    return readXattrs(this.#libc, magicLink(this.fd))
  }

  override setXattr(name: string, value: string | null): void {
    writeXattr(this.#libc, magicLink(this.fd), name, value)
  }

  override *dataRanges(size: number): Iterable<Range> {
    const seek = (position: number, what: number): number | undefined =>
      unless(["ENXIO"], () => this.#libc.lseek(this.fd, position, what))
    // A disk that cannot tell, or says that a file which takes up room has no data, has the file read instead.
    if (attempted(() => seek(0, SEEK_DATA)) === undefined && !this.#isAllHole()) return yield* super.dataRanges(size)
    for (let position = 0; position < size; ) {
      const start = seek(position, SEEK_DATA)
      if (start === undefined || start >= size) return
      // The file may have shrunk since. Reading the range will show that.
      position = Math.min(attempted(() => seek(start, SEEK_HOLE)) ?? size, size)
      yield [start, position - start]
    }
  }

  #isAllHole(): boolean {
    const stat = this.stat()
    const findsHoles = attempted(() => this.#libc.lseek(this.fd, 0, SEEK_HOLE)) === 0
    return findsHoles && stat.kind === "file" && stat.allocated === 0
  }

  override cloneFrom(source: ReadableFile): boolean {
    this.#can.clones &&= worked(() => this.#libc.ioctl(this.fd, FICLONE, (source as LinuxFile).fd))
    return this.#can.clones
  }

  /** A true error, such as a full disk, comes up again when the caller writes the bytes itself. */
  override copyFrom(source: ReadableFile, [position, length]: Range, to: number = position): number | undefined {
    if (!this.#can.copies) return undefined
    readOffset[0] = BigInt(position)
    writeOffset[0] = BigInt(to)
    const { fd } = source as LinuxFile
    const copied = attempted(() => this.#libc.copy_file_range(fd, readOffset, this.fd, writeOffset, length, 0))
    // Some file systems copy nothing and call that the end. A plain read tells whether it is.
    this.#can.copies = Boolean(copied)
    return copied || undefined
  }

  override writeBehind([position, length]: Range): void {
    this.#can.writesBehind &&= worked(() =>
      this.#libc.sync_file_range(this.fd, position, length, SYNC_FILE_RANGE_WRITE),
    )
    // The kernel reports a failed write only once, so an error of the wait must not be passed over.
    if (this.#can.writesBehind && position > WRITE_AHEAD) {
      this.#libc.sync_file_range(this.fd, 0, position - WRITE_AHEAD, SYNC_FILE_RANGE_WAIT_BEFORE)
    }
  }

  override close(): void {
    this.#libc.close(this.fd)
  }
}
