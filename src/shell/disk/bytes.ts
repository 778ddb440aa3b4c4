// Whole reads and writes, from calls that may do only a part.
import { systemError } from "../process/system-error.ts"
import type { ReadableFile, WritableFile } from "./disk.ts"

/** The part of `into` that was filled: all of it, unless the file ends first. */
export const readFully = (file: ReadableFile, into: Uint8Array, position: number): Uint8Array => {
  let filled = 0
  for (let count = 1; count > 0 && filled < into.length; filled += count) {
    count = file.read(filled === 0 ? into : into.subarray(filled), position + filled)
  }
  return filled === into.length ? into : into.subarray(0, filled)
}

export const writeFully = (file: WritableFile, bytes: Uint8Array, position: number): void => {
  for (let written = 0; written < bytes.length; ) {
    const count = file.write(bytes.subarray(written), position + written)
    if (count === 0) throw systemError("ENOSPC")
    written += count
  }
}
