import { getSystemErrorMap } from "node:util"

const fieldOf = (error: unknown, name: string): string | undefined => {
  const value: unknown = error instanceof Error && Reflect.get(error, name)
  return typeof value === "string" ? value : undefined
}

/** Whether it was thrown for a mistake in hyla, and not for something about a disk, a file or the input. */
export const isBug = (error: unknown): boolean =>
  !(error instanceof Error) ||
  ([TypeError, RangeError, ReferenceError, SyntaxError].some((kind) => error instanceof kind) &&
    (fieldOf(error, "code") ?? "ERR_INVALID_ARG_TYPE") === "ERR_INVALID_ARG_TYPE")

/** `ENOENT` and the like, if the error came from a system call. */
export const errorCode = (error: unknown): string | undefined => (isBug(error) ? undefined : fieldOf(error, "code"))

export const systemCall = (error: unknown): string | undefined => fieldOf(error, "syscall")

/** An error that looks like one from `node:fs`. */
export const systemError = (code: string, syscall?: string): Error => Object.assign(new Error(code), { code, syscall })

const PLAINER: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full; free some space and run again",
  EDQUOT: "the disk quota is used up; free some space and run again",
  EROFS: "the disk is read-only",
  EIO: "input/output error; check the disk",
  EMFILE: "too many open files; raise `ulimit -n`",
  EFBIG: "the file is too large for this disk",
}

/**
 * The cause in a few words, without Node's code, call and path. A bug is thrown again instead, so that no caller can
 * pass it off as a path that failed.
 */
export const describeError = (error: unknown): string => {
  if (isBug(error)) throw error
  const code = errorCode(error)
  const known = code && (PLAINER[code] ?? [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1])
  return known || (error as Error).message
}

/** The line for whatever has ended a command. */
export const describeFailure = (error: unknown): string =>
  isBug(error)
    ? `this is a bug in hyla (${String(error)}); please report it, with what the command prints under HYLA_DEBUG=1`
    : [fieldOf(error, "path"), describeError(error)].filter(Boolean).join(": ")
