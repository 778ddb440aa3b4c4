import type { Range } from "../../../core/delta/patch.ts"
import { holds } from "../../../core/sync/model/expected.ts"
import { readFully } from "../../disk/bytes.ts"
import type { Reader } from "../../disk/cursor.ts"
import { closing, type FileStat, type ReadableFile } from "../../disk/disk.ts"
import { ABSENT, unless } from "../../disk/errors.ts"
import type { SourceFile } from "../interface/messages.ts"
import { digester } from "./hashes.ts"
import { changedInSource, vanished } from "./problems.ts"
import type { Thread } from "./thread.ts"

/** Clocks of file systems tick coarsely, so a write this soon after the last one may leave no trace in the times. */
export const TICK_MILLISECONDS = 2000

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

export const digestOf = (chunks: Iterable<Uint8Array>, key?: Uint8Array): string => {
  const hash = digester(key)
  for (const chunk of chunks) hash.update(chunk)
  return hash.digest()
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

export const withFile = <A>(cursor: Reader, path: string, use: (file: ReadableFile) => A): A => {
  const [folder, name] = cursor.locate(path)
  return closing(folder.openFile(name), use)
}

export const openSourceFile = (cursor: Reader, path: string): ReadableFile => {
  const opened = unless(ABSENT, () => {
    const [folder, name] = cursor.locate(path)
    return folder.openFile(name)
  })
  if (!opened) throw vanished()
  return opened
}

/**
 * Uses a file of the source, which must be what the plan saw, both before and after. Of a file that is growing only
 * the start is wanted, so it need only be long enough: the digest of the copy shows whether that has stayed the same.
 */
export const withSourceFile = <A>(
  cursor: Reader,
  { path, seen, isGrowing }: Omit<SourceFile, "id">,
  use: (file: ReadableFile, stat: FileStat) => A,
): A =>
  closing(openSourceFile(cursor, path), (file) => {
    const before = file.stat()
    if (before.kind !== "file" || (isGrowing ? before.size < seen.size : !holds(seen, before))) throw changedInSource()
    if (isGrowing) return use(file, { ...before, size: seen.size })
    const result = use(file, before)
    const after = file.stat()
    if (!holds(seen, after) || after.changed !== before.changed) throw changedInSource()
    return result
  })

/** The parts of a file that are worth copying. */
export const dataOf = (file: ReadableFile, { size, allocated }: FileStat): Iterable<Range> =>
  allocated < size ? file.dataRanges(size) : [[0, size]]
