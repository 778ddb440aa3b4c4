// Writes are synchronous, so nothing is cut off at exit, and they spare start-up the cost of `process.stdout`.
import { fstatSync, writeSync } from "node:fs"
import { textToBytes } from "../../core/text/bytes.ts"
import { errorCode } from "./system-error.ts"

export const STDOUT = 1
export const STDERR = 2
export type Stream = typeof STDOUT | typeof STDERR

/** Blocks the thread. */
export const pause = (milliseconds: number): void =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)

/** Writes all of `data`, waiting out a full pipe that someone else made non-blocking. */
export const writeAll = (fd: number, data: string | Uint8Array): void => {
  const bytes = typeof data === "string" ? textToBytes(data) : data
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(fd, bytes, written)
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error
      pause(1)
    }
  }
}

/** Writes to standard output. False once the reader has gone (`| head`), which is no error. */
export const print = (data: string | Uint8Array): boolean => {
  try {
    writeAll(STDOUT, data)
    return true
  } catch (error) {
    if (errorCode(error) === "EPIPE") return false
    throw Object.assign(error as Error, { path: "standard output" })
  }
}

/** Prints lines in large writes, and stops taking them once the reader has gone. */
export const printLines = (lines: Iterable<string>, write: (text: string) => boolean = print): void => {
  let pending = ""
  for (const line of lines) {
    pending += `${line}\n`
    if (pending.length < 1 << 16) continue
    if (!write(pending)) return
    pending = ""
  }
  write(pending)
}

/** Writes to standard error. */
export const printError = (text: string): void => {
  try {
    writeAll(STDERR, text)
  } catch {
    // There is nowhere left to report it.
  }
}

/** The stream's terminal, if it is one. */
export const terminalOf = (stream: Stream): NodeJS.WriteStream | undefined => {
  if (!fstatSync(stream).isCharacterDevice()) return undefined
  const candidate = stream === STDOUT ? process.stdout : process.stderr
  return candidate.isTTY ? candidate : undefined
}

export const wantsColour = (stream: Stream): boolean =>
  !process.env.NO_COLOR && process.env.TERM !== "dumb" && terminalOf(stream) !== undefined
