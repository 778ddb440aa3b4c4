// Writes the bytes of a new file, on a disk that can do anything with an open file and on one that can only add to it.
import { createHash, type Hash } from "node:crypto"
import { writeFully } from "../../disk/bytes.ts"
import type { FileStat, ReadableFile, WritableFile } from "../../disk/disk.ts"
import { worked } from "../../disk/errors.ts"
import { chunksOf, digestOf, haveSameBytes } from "./reading.ts"
import type { Thread } from "./thread.ts"

const ZEROS = new Uint8Array(256 << 10)

/**
 * An `rclone mount` uploads a file while it is written: there are no holes, and nothing can be read back. Without
 * `seeks`, holes are therefore written out, and the bytes are hashed as they pass. Positions must then only rise.
 */
export class Output {
  readonly file: WritableFile
  readonly #thread: Thread
  readonly #hash: Hash | undefined
  #end = 0

  constructor(thread: Thread, file: WritableFile, seeks: boolean) {
    this.#thread = thread
    this.file = file
    this.#hash = seeks ? undefined : createHash("sha256")
  }

  /** Whether bytes may reach `file` by other ways than `write`. Tell `skipTo` of those. */
  get seeks(): boolean {
    return this.#hash === undefined
  }

  write(bytes: Uint8Array, position: number): void {
    if (!this.seeks) this.#fillTo(position)
    writeFully(this.file, bytes, position)
    this.#hash?.update(bytes)
    this.#end = position + bytes.length
  }

  skipTo(position: number): void {
    this.#end = position
  }

  /** Gives the file its full size, if it ends in a hole. */
  end(size: number): void {
    if (this.#end >= size) return
    if (!this.seeks) this.#fillTo(size)
    else if (!worked(() => this.file.truncate(size))) this.write(ZEROS.subarray(0, 1), size - 1)
  }

  /** A key is only ever drawn for a disk that `seeks`. */
  digest(size: number, key?: Uint8Array): string {
    return this.#hash?.copy().digest("base64") ?? digestOf(chunksOf(this.#thread, this.file, [0, size]), key)
  }

  /** Whether the source, when it is read again, starts with what was written. */
  matches(source: ReadableFile, size: number): boolean {
    if (this.seeks) return haveSameBytes(this.#thread, source, this.file, size)
    return this.digest(size) === digestOf(chunksOf(this.#thread, source, [0, size]))
  }

  #fillTo(position: number): void {
    while (this.#end < position) {
      this.#thread.checkpoint()
      this.write(ZEROS.subarray(0, Math.min(position - this.#end, ZEROS.length)), this.#end)
    }
  }
}

/** Writes out the holes of a finished file, so that it takes all its room on the disk. */
export const fillHoles = (thread: Thread, file: WritableFile): void => {
  const { size } = file.stat() as FileStat
  let position = 0
  for (const [start, length] of [...file.dataRanges(size), [size, 0] as const]) {
    for (; position < start; position += ZEROS.length) {
      thread.checkpoint()
      writeFully(file, ZEROS.subarray(0, Math.min(start - position, ZEROS.length)), position)
    }
    position = start + length
  }
}
