import { getSystemErrorMap } from "node:util"

/** `ENOENT` and the like, if the error came from a system call. */
export const errorCode = (error: unknown): string | undefined =>
  error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined

/** An error that looks like one from `node:fs`. */
export const systemError = (code: string): Error => Object.assign(new Error(code), { code })

const PLAINER: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full; free some space and run again",
  EDQUOT: "the disk quota is used up; free some space and run again",
  EROFS: "the disk is read-only",
  EIO: "input/output error; check the disk",
  EMFILE: "too many open files; raise `ulimit -n`",
  EFBIG: "the file is too large for this disk",
}

/** The cause in a few words, without Node's code, call and path. */
export const describeError = (error: unknown): string => {
  const code = errorCode(error)
  const known = code && (PLAINER[code] ?? [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1])
  return known || (error instanceof Error ? error.message : String(error))
}
