import { createHash } from "node:crypto"
import type { Range } from "../../../core/delta/patch.ts"
import { VANISHED } from "../../../core/sync/entry.ts"
import { holds, type SeenFile } from "../../../core/sync/seen.ts"
import { readFully } from "../../disk/bytes.ts"
import type { Cursor } from "../../disk/cursor.ts"
import { closing, type ReadableFile, type Stat } from "../../disk/disk.ts"
import { ABSENT, unless } from "../../disk/errors.ts"
import { changedInSource, Trouble } from "./problems.ts"
import type { Thread } from "./thread.ts"

// Small enough to stay in the processor's cache between being read and being used.
const CHUNK_BYTES = 256 << 10
const [buffer, otherBuffer] = [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)]

/** The bytes of a range, as far as the file goes. Each chunk is good until the next one is read. */
export function* chunksOf(thread: Thread, file: ReadableFile, [start, length]: Range): Generator<Uint8Array> {
  for (let done = 0; done < length; done += CHUNK_BYTES) {
    thread.checkpoint()
    const chunk = readFully(file, buffer.subarray(0, Math.min(length - done, CHUNK_BYTES)), start + done)
    if (chunk.length === 0) return
    yield chunk
  }
}

export const digestOf = (chunks: Iterable<Uint8Array>): string => {
  const hash = createHash("sha256")
  for (const chunk of chunks) hash.update(chunk)
  return hash.digest("base64")
}

/** Whether both files start with the same `size` bytes. */
export const haveSameBytes = (thread: Thread, a: ReadableFile, b: ReadableFile, size: number): boolean => {
  for (let position = 0; position < size; position += CHUNK_BYTES) {
    thread.checkpoint()
    const length = Math.min(size - position, CHUNK_BYTES)
    const first = readFully(a, buffer.subarray(0, length), position)
    const second = readFully(b, otherBuffer.subarray(0, length), position)
    if (first.length < length || Buffer.compare(first, second) !== 0) return false
  }
  return true
}

export const withFile = <A>(cursor: Cursor, path: string, use: (file: ReadableFile) => A): A => {
  const [folder, name] = cursor.locate(path)
  return closing(folder.openFile(name), use)
}

/** Uses a file of the source, which must be what the plan saw, both before and after. */
export const withSourceFile = <A>(
  cursor: Cursor,
  path: string,
  seen: SeenFile,
  use: (file: ReadableFile, stat: Stat) => A,
): A => {
  const opened = unless(ABSENT, () => {
    const [folder, name] = cursor.locate(path)
    return folder.openFile(name)
  })
  if (!opened) throw new Trouble(VANISHED, "vanished")
  return closing(opened, (file) => {
    const before = file.stat()
    if (!holds(seen, before)) throw changedInSource()
    const result = use(file, before)
    const after = file.stat()
    if (!holds(seen, after) || after.changed !== before.changed) throw changedInSource()
    return result
  })
}

/** The parts of a file that are worth copying. */
export const dataOf = (file: ReadableFile, stat: Stat): Iterable<Range> => {
  const size = stat.kind === "file" ? stat.size : 0
  return stat.kind === "file" && stat.allocated < size ? file.dataRanges(size) : [[0, size]]
}
