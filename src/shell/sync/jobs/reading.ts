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
const buffers: Uint8Array[] = []

/** The bytes of a range, as far as the file goes. Each chunk is good until the next one is read into its `lane`. */
export function* chunksOf(
  thread: Thread,
  file: ReadableFile,
  [start, length]: Range,
  lane: 0 | 1 = 0,
): Generator<Uint8Array> {
  const buffer = (buffers[lane] ??= new Uint8Array(CHUNK_BYTES))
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
  const others = chunksOf(thread, b, [0, size], 1)
  let compared = 0
  for (const chunk of chunksOf(thread, a, [0, size])) {
    const other = others.next()
    if (other.done || Buffer.compare(chunk, other.value) !== 0) return false
    compared += chunk.length
  }
  return compared === size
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
