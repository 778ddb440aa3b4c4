// The errors that end a command. Each message is one line: the path, the cause, and what to do next.
import * as Data from "effect/Data"

/** The command line makes no sense; nothing was done. */
export class UsageError extends Data.TaggedError("UsageError")<{ readonly message: string }> {}

/** The job was refused as a whole; nothing was changed. */
export class Refused extends Data.TaggedError("Refused")<{ readonly message: string }> {}

/** The job could not be finished. */
export class Failed extends Data.TaggedError("Failed")<{ readonly message: string }> {}

export type CommandError = UsageError | Refused | Failed
