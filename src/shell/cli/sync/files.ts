// The files that options name. `-` is standard input, or standard output.
import fs from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import { closing } from "../../disk/disk.ts"
import { Failed, UsageError } from "../../errors.ts"
import { nativePath } from "../../process/native-path.ts"
import { pause, printLines, writeAll } from "../../process/output.ts"
import { describeError, errorCode } from "../../process/system-error.ts"

const IS_FOLDER = "it is a folder; name a file"

export const onFile = <A>(path: string, call: () => A): Effect.Effect<A, UsageError> =>
  Effect.try({
    try: call,
    catch: (error) =>
      new UsageError({ message: `${path}: ${errorCode(error) === "EISDIR" ? IS_FOLDER : describeError(error)}` }),
  })

export function* chunksOfFile(path: string): Generator<Uint8Array> {
  const fd = path === "-" ? 0 : fs.openSync(nativePath(path), "r")
  try {
    for (let length = -1; length !== 0; ) {
      const chunk = Buffer.allocUnsafe(1 << 16)
      try {
        length = fs.readSync(fd, chunk)
      } catch (error) {
        if (errorCode(error) !== "EAGAIN") throw error
        pause(1)
        continue
      }
      yield chunk.subarray(0, length)
    }
  } finally {
    if (fd !== 0) fs.closeSync(fd)
  }
}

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
  Effect.try({
    try: () => {
      if (path === "-") return printLines(lines)
      const fd = fs.openSync(nativePath(path), "w")
      closing({ close: () => fs.closeSync(fd) }, () => printLines(lines, (text) => (writeAll(fd, text), true)))
    },
    catch: (error) => new Failed({ message: `${path}: ${describeError(error)}` }),
  })
