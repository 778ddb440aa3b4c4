// The inner loop of a fingerprint. Like the search for twins, it makes no string and no object of a plain file.
import fs from "node:fs"
import type { FileTaker } from "../disk.ts"
import { CONSTANTS, STATX, STATX_BYTES } from "./abi.ts"
import type { Libc } from "./libc.ts"
import { Records } from "./records.ts"

const { AT_SYMLINK_NOFOLLOW, AT_NO_AUTOMOUNT, STATX_BASIC_STATS } = CONSTANTS
const { S_IFMT, S_IFREG } = fs.constants
const [LINKS, UID, GID, MODE] = [STATX.stx_nlink / 4, STATX.stx_uid / 4, STATX.stx_gid / 4, STATX.stx_mode / 4]
const [SIZE, TIME] = [STATX.stx_size / 4, STATX.stx_mtime / 4]

/** Each thread has one. */
export class FileSummer {
  readonly #libc: Libc
  readonly #records: Records
  readonly #stat = new Int32Array(new ArrayBuffer(STATX_BYTES))
  readonly #statAt: number

  constructor(libc: Libc) {
    this.#libc = libc
    this.#records = new Records(libc)
    this.#statAt = libc.addressOf(this.#stat)
  }

  /** The descriptor is of a folder that is open for reading. */
  sum(fd: number, { reader, printer, excludes }: FileTaker): ReadonlyArray<string> | undefined {
    const [records, stat] = [this.#records, this.#stat]
    if (!records.read(fd)) return undefined
    const { files, others, address, bytes } = records
    const { statx } = this.#libc.raw
    const names = excludes && records.namesAt(files)
    for (let at = 0; at < files.length; at++) {
      const name = files[at]!
      const isFound =
        !excludes?.(names![at]!) &&
        statx(fd, address + name, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT, STATX_BASIC_STATS, this.#statAt) === 0
      const mode = stat[MODE]!
      const uid = stat[UID]! >>> 0
      const isReadable = reader === 0 || (mode & (uid === reader ? 0o400 : 0o004)) !== 0
      if (isFound && (mode & S_IFMT) === S_IFREG && stat[LINKS] === 1 && isReadable) {
        printer.addFile(
          bytes,
          name,
          mode & 0o7777,
          uid,
          stat[GID]! >>> 0,
          this.#long(TIME),
          stat[TIME + 2]!,
          this.#long(SIZE),
        )
      } else others.push(name)
    }
    return records.namesAt(others.concat(records.folders, records.dotted))
  }

  #long(word: number): number {
    return this.#stat[word + 1]! * 2 ** 32 + (this.#stat[word]! >>> 0)
  }
}
