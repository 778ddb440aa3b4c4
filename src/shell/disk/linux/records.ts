// A folder's names as `getdents64` writes them. None becomes a string unless it is asked for.
import fs from "node:fs"
import { bytesToText } from "../../../core/text/bytes.ts"
import { DIRENT } from "./abi.ts"
import type { Libc } from "./libc.ts"

/** The type in a record is that in a mode, without the twelve bits of permissions. */
const [DT_REG, DT_DIR] = [fs.constants.S_IFREG >> 12, fs.constants.S_IFDIR >> 12]
const [DOT, SLASH] = [0x2e, 0x2f]
/** Room for some 15,000 names. Only the part that is used takes memory. */
const MOST_BYTES = 512 << 10
const LONGEST_RECORD = 2048

const gathered = new Uint8Array(MOST_BYTES)

/** A name is known by its offset. The types are only hints: sshfs and others give none. */
export class Records {
  readonly address: number
  files: number[] = []
  folders: number[] = []
  others: number[] = []
  /** Those that start with a dot, such as hyla's own and ignore files, whatever their type. */
  dotted: number[] = []
  readonly bytes: Uint8Array = new Uint8Array(new ArrayBuffer(MOST_BYTES))
  readonly #libc: Libc

  constructor(libc: Libc) {
    this.#libc = libc
    this.address = libc.addressOf(this.bytes)
  }

  /** False if the folder has too many names, or cannot be read. */
  read(fd: number): boolean {
    const bytes = this.bytes
    let length = 0
    for (let added = 1; added > 0; length += added) {
      added = this.#libc.raw.getdents64(fd, this.address + length, MOST_BYTES - length)
      if (added < 0 || length + added > MOST_BYTES - LONGEST_RECORD) return false
    }
    this.files = []
    this.folders = []
    this.others = []
    this.dotted = []
    for (let at = 0; at < length; at += bytes[at + DIRENT.d_reclen]! + (bytes[at + DIRENT.d_reclen + 1]! << 8)) {
      const name = at + DIRENT.d_name
      const type = bytes[at + DIRENT.d_type]
      if (bytes[name] !== DOT) (type === DT_REG ? this.files : type === DT_DIR ? this.folders : this.others).push(name)
      else if (bytes[name + (bytes[name + 1] === DOT ? 2 : 1)] !== 0) this.dotted.push(name)
    }
    return true
  }

  /** Gathers them, to be decoded in one call. */
  namesAt(offsets: ReadonlyArray<number>): string[] {
    if (offsets.length === 0) return []
    const bytes = this.bytes
    let end = 0
    for (let at of offsets) {
      while (bytes[at] !== 0) gathered[end++] = bytes[at++]!
      gathered[end++] = SLASH
    }
    return bytesToText(gathered.subarray(0, end - 1)).split("/")
  }
}
