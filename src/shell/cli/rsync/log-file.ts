import fs from "node:fs"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { textToBytes } from "../../../core/text/bytes.ts"
import { formatLocalTime } from "../../../core/text/units.ts"
import { UsageError } from "../../errors.ts"
import { nativePath } from "../../process/native-path.ts"
import { writeAll } from "../../process/output.ts"
import { describeError } from "../../process/system-error.ts"

/** Adds lines, each after the time and the process's number. */
export type Log = (lines: ReadonlyArray<string>) => void

/** A log that can no longer be written is `warn`ed of once, and does not stop the run. */
export const openLog = (path: string, warn: (message: string) => void): Effect.Effect<Log, UsageError, Scope> =>
  Effect.acquireRelease(
    Effect.try({ try: () => fs.openSync(nativePath(path), "a"), catch: (cause) => new UsageError({ path, cause }) }),
    (fd) => Effect.sync(() => fs.closeSync(fd)),
  ).pipe(
    Effect.map((fd): Log => {
      let hasFailed = false
      return (lines) => {
        const head = `${formatLocalTime(Date.now()).replaceAll("-", "/")} [${process.pid}]`
        try {
          if (!hasFailed) writeAll(fd, textToBytes(lines.map((line) => `${head} ${line}\n`).join("")))
        } catch (error) {
          hasFailed = true
          warn(`${path}: ${describeError(error)}`)
        }
      }
    }),
  )
