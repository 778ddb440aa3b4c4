// The files that options name. `-` is standard input, or standard output.
import fs from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import { Failed, UsageError } from "../../errors.ts"
import { nativePath } from "../../process/native-path.ts"
import { lineChunks, outputWritten, printLines } from "../../process/output.ts"
import { errorCode } from "../../process/system-error.ts"
import { readChunks, writeFile } from "../../process/waiting-io.ts"

const IS_FOLDER = "it is a folder; name a file"

const unusable = (path: string, error: unknown): UsageError =>
  new UsageError({ path, cause: errorCode(error) === "EISDIR" ? IS_FOLDER : error })

const onFile = <A>(path: string, call: () => A): Effect.Effect<A, UsageError> =>
  Effect.try({ try: call, catch: (error) => unusable(path, error) })

type Parser<A> = (chunks: Iterable<Uint8Array>) => A

function* chunksOfRegularFile(path: string): Generator<Uint8Array> {
  const fd = path === "-" ? 0 : fs.openSync(nativePath(path), "r")
  try {
    for (let length = -1; length !== 0; ) {
      const chunk = Buffer.allocUnsafe(1 << 16)
      length = fs.readSync(fd, chunk)
      yield chunk.subarray(0, length)
    }
  } finally {
    if (path !== "-") fs.closeSync(fd)
  }
}

class MoreToCome extends Error {}

function* unfinished(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  yield* chunks
  throw new MoreToCome()
}

/**
 * A parser cannot wait for a pipe without blocking the main thread, so the input is collected first. The parser is
 * tried on it whenever it has grown fourfold, which lets it refuse an endless one, such as /dev/zero.
 */
const parseStream = async <A>(path: string, parse: Parser<A>): Promise<A> => {
  const chunks: Uint8Array[] = []
  let [bytes, nextTry] = [0, 1]
  for await (const chunk of readChunks(path)) {
    chunks.push(chunk)
    bytes += chunk.length
    if (bytes < nextTry) continue
    nextTry = bytes * 4
    try {
      return parse(unfinished(chunks))
    } catch (error) {
      if (!(error instanceof MoreToCome)) throw error
    }
  }
  return parse(chunks)
}

/** What `parse` makes of the file. It may be called more than once. */
export const parseFile = <A>(path: string, parse: Parser<A>): Effect.Effect<A, UsageError> =>
  Effect.tryPromise({
    try: async () => {
      const stats = path === "-" ? fs.fstatSync(0) : fs.statSync(nativePath(path))
      return stats.isFile() ? parse(chunksOfRegularFile(path)) : parseStream(path, parse)
    },
    catch: (error) => unusable(path, error),
  })

/** Fails now for a file that could not be written later, when the work is done. */
export const checkWritable = (path: string | undefined): Effect.Effect<void, UsageError> =>
  path === undefined || path === "-"
    ? Effect.void
    : onFile(path, () => {
        const stats = fs.statSync(nativePath(path), { throwIfNoEntry: false })
        if (stats?.isDirectory()) throw new Error(IS_FOLDER)
        fs.accessSync(nativePath(stats ? path : dirname(path)), fs.constants.W_OK)
      })

export const writeLines = (path: string, lines: Iterable<string>): Effect.Effect<void, Failed> =>
  Effect.tryPromise({
    try: async () => {
      if (path === "-") return printLines(lines)
      // The file may be /dev/stdout.
      await outputWritten()
      await writeFile(path, lineChunks(lines))
    },
    catch: (cause) => new Failed({ path, cause }),
  })
