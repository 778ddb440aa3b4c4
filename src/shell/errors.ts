// The errors that end a command. Each keeps its facts, and this is the one place where those become a line of text.
import * as Data from "effect/Data"
import type { ExitCode } from "./process/exit-code.ts"
import { describeError, errorCode, systemCall } from "./process/system-error.ts"

export interface Facts {
  /** What the error is about, as the user named it. */
  readonly path: string
  /** What was thrown, or the cause in words. */
  readonly cause: unknown
  /** What follows from it, where that is not plain: "cannot start". */
  readonly consequence?: string | undefined
  readonly remedy?: string | undefined
  /** What went wrong, where `hyla rsync` has an exit code of its own for it. */
  readonly about?: "ssh" | "link" | "no-folder" | "no-parent" | undefined
}

interface Fields extends Partial<Facts> {
  readonly message: string
  /** The system call that failed, and its `ENOENT` or the like. */
  readonly call?: string | undefined
  readonly code?: string | undefined
  /** In place of the one that its tag stands for. */
  readonly exitCode?: ExitCode | undefined
}

/** An error that is about no one path, or that a guard or another machine has worded, comes with its message. */
type Given = Facts | Fields

const worded = (given: Given): Fields => {
  if ("message" in given) return given
  const { path, cause, consequence, remedy } = given
  const line = [path, consequence, typeof cause === "string" ? cause : describeError(cause)].filter(Boolean).join(": ")
  return { ...given, call: systemCall(cause), code: errorCode(cause), message: remedy ? `${line}; ${remedy}` : line }
}

/** The command line makes no sense; nothing was done. */
export class UsageError extends Data.TaggedError("UsageError")<Fields> {
  constructor(given: Given) {
    super(worded(given))
  }
}

/** The job was refused as a whole; nothing was changed. */
export class Refused extends Data.TaggedError("Refused")<Fields> {
  constructor(given: Given) {
    super(worded(given))
  }
}

/** The job could not be finished. */
export class Failed extends Data.TaggedError("Failed")<Fields> {
  constructor(given: Given) {
    super(worded(given))
  }
}

export type CommandError = UsageError | Refused | Failed
