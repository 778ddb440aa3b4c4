import fs from "node:fs"
import { dirname } from "node:path"
import { savedLines } from "../../core/text/saved-lines.ts"
import { printLines, writeAll } from "../process/output.ts"
import { errorCode } from "../process/system-error.ts"

const PRIVATE_FILE = 0o600
const PRIVATE_FOLDER = 0o700
const CHUNK_BYTES = 4 << 20

/** The result of the call, or nothing if what it reads is not there. */
export const ifThere = <A>(call: () => A): A | undefined => {
  try {
    return call()
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined
    throw error
  }
}

function* fileChunks(path: string, chunkBytes: number): Generator<Uint8Array> {
  const fd = ifThere(() => fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK))
  if (fd === undefined) return
  try {
    for (let left = fs.fstatSync(fd).size; left > 0; ) {
      const chunk = Buffer.allocUnsafe(Math.min(left, chunkBytes))
      const length = fs.readSync(fd, chunk)
      if (length === 0) return
      left -= length
      yield chunk.subarray(0, length)
    }
  } finally {
    fs.closeSync(fd)
  }
}

/** The lines that the file had when it was opened. A missing file has none. */
export const fileLines = (path: string, chunkBytes: number = CHUNK_BYTES): Iterable<string> =>
  savedLines(fileChunks(path, chunkBytes))

export const firstLineOf = (path: string): string => {
  const [line = ""] = savedLines(fileChunks(path, 256), 256)
  return line
}

export const makeFolder = (path: string): void => void fs.mkdirSync(path, { recursive: true, mode: PRIVATE_FOLDER })

const withFile = (fd: number, use: (fd: number) => void): void => {
  try {
    use(fd)
  } finally {
    fs.closeSync(fd)
  }
}

/** After a crash the file is either the old one or, whole, what `write` wrote. Once this returns, it is the new one. */
export const replaceFile = (path: string, write: (fd: number) => void, mode: number = PRIVATE_FILE): void => {
  const temporary = `${path}.hyla-new`
  try {
    withFile(fs.openSync(temporary, "w", mode), (fd) => {
      write(fd)
      fs.fsyncSync(fd)
    })
    fs.renameSync(temporary, path)
  } finally {
    fs.rmSync(temporary, { force: true })
  }
  try {
    withFile(fs.openSync(dirname(path), "r"), fs.fsyncSync)
  } catch (error) {
    // Some network and shared folders cannot be flushed.
    if (errorCode(error) !== "EINVAL" && errorCode(error) !== "ENOTSUP") throw error
  }
}

export const replaceLines = (path: string, lines: Iterable<string>): void =>
  replaceFile(path, (fd) =>
    printLines(lines, (text) => {
      writeAll(fd, text)
      return true
    }),
  )

/** One write, which the system keeps in one piece among those of other processes. */
export const appendTo = (path: string, text: string, mode: number = PRIVATE_FILE): void =>
  withFile(fs.openSync(path, "a", mode), (fd) => writeAll(fd, text))

export const flushFile = (path: string): void => withFile(fs.openSync(path, "r"), fs.fsyncSync)
