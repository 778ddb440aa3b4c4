import { spawn } from "node:child_process"
import { once } from "node:events"
import * as Effect from "effect/Effect"
import { lineChunks, STDERR } from "../../process/output.ts"
import { ignoreInterrupts } from "../../process/signals.ts"

const NOT_FOUND = 127

/**
 * Shows lines in `$PAGER`, for as long as the person reads. False if there is no such program. @effect/platform starts
 * a program in a session of its own, where it could not use the terminal.
 */
export const page = (lines: Iterable<string>): Effect.Effect<boolean> =>
  Effect.acquireUseRelease(
    Effect.sync(() => {
      const command = process.env.PAGER || "if command -v less >/dev/null; then exec less; else exec more; fi"
      // Ctrl-C cancels a search in less. Neither hyla nor the shell between them may end before the pager does.
      const child = spawn("/bin/sh", ["-c", `trap : INT; ${command}`], { stdio: ["pipe", STDERR, STDERR] })
      return { child, ended: once(child, "exit"), heedInterrupts: ignoreInterrupts() }
    }),
    ({ child, ended }) =>
      Effect.promise(async () => {
        const input = child.stdin!.on("error", () => {})
        for (const chunk of lineChunks(lines)) if (await new Promise((resume) => input.write(chunk, resume))) break
        input.end()
        return (await ended)[0] !== NOT_FOUND
      }),
    // After another signal too, it must give the terminal back before hyla ends.
    ({ child, ended, heedInterrupts }) => Effect.promise(() => (child.stdin!.destroy(), ended.finally(heedInterrupts))),
  )
