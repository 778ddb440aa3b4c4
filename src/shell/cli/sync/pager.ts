import { spawn } from "node:child_process"
import { once } from "node:events"
import * as Effect from "effect/Effect"
import { lineChunks, STDERR } from "../../process/output.ts"

const NOT_FOUND = 127

/**
 * Shows lines in `$PAGER`, for as long as the person reads. False if there is no such program. @effect/platform starts
 * a program in a session of its own, where it could not use the terminal.
 */
export const page = (lines: Iterable<string>): Effect.Effect<boolean> =>
  Effect.acquireUseRelease(
    Effect.sync(() => {
      const command = process.env.PAGER || "if command -v less >/dev/null; then exec less; else exec more; fi"
      const child = spawn("/bin/sh", ["-c", command], { stdio: ["pipe", STDERR, STDERR] })
      return { child, ended: once(child, "exit") }
    }),
    ({ child, ended }) =>
      Effect.promise(async () => {
        const input = child.stdin!.on("error", () => {})
        for (const chunk of lineChunks(lines)) if (await new Promise((resume) => input.write(chunk, resume))) break
        input.end()
        return (await ended)[0] !== NOT_FOUND
      }),
    // After a signal it must give the terminal back before hyla ends.
    ({ child, ended }) => Effect.promise(() => (child.kill(), child.stdin!.destroy(), ended)),
  )
