// Small files and other programs, for `setup`, `doctor` and `import`. What runs at every prompt cannot afford to load this.
import * as Command from "@effect/platform/Command"
import type { CommandExecutor, Process } from "@effect/platform/CommandExecutor"
import type { PlatformError } from "@effect/platform/Error"
import { FileSystem } from "@effect/platform/FileSystem"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import { bytesToText } from "../../core/text/bytes.ts"
import { homeFolder } from "../process/folders.ts"
import { errorCode } from "../process/system-error.ts"
import { type HistoryError, historyError } from "./attempt.ts"

export type OnPlatform<A> = Effect.Effect<A, HistoryError, FileSystem | CommandExecutor>

export const platformError =
  (path: string) =>
  (error: PlatformError): HistoryError =>
    historyError(path, error.cause ?? error)

export const exists = (path: string): Effect.Effect<boolean, never, FileSystem> =>
  Effect.flatMap(FileSystem, (files) => Effect.isSuccess(files.access(path)))

/** Nothing, if it is not there. Bytes that are not UTF-8 are kept, since a start-up file is written back. */
export const readText = (path: string): Effect.Effect<string | undefined, HistoryError, FileSystem> =>
  Effect.flatMap(FileSystem, (files) => files.readFile(path)).pipe(
    Effect.map(bytesToText),
    Effect.catchIf(
      ({ cause }) => errorCode(cause) === "ENOENT" || errorCode(cause) === "ENOTDIR",
      () => Effect.succeed(undefined),
    ),
    Effect.mapError(platformError(path)),
  )

/**
 * Starts a program in a session of its own, without a terminal. At the end of the scope the executor would send
 * SIGTERM and wait, and an interactive shell ignores that. So one that still runs is killed.
 */
export const start = (
  command: Command.Command,
  input: string = "",
): Effect.Effect<Process, PlatformError, CommandExecutor | Scope> =>
  Effect.acquireRelease(Command.start(Command.feed(command, input)), (child) =>
    Effect.ignore(Effect.whenEffect(child.kill("SIGKILL"), child.isRunning)),
  )

/** What the program prints, which is cut off once it is over `mostBytes`, and how it has ended. */
export const capture = (
  command: Command.Command,
  mostBytes: number,
): Effect.Effect<{ status: number; stdout: Buffer; stderr: Buffer }, PlatformError, CommandExecutor> =>
  Effect.scoped(
    Effect.gen(function* () {
      const child = yield* start(command)
      const gather = (output: Process["stdout"]): Effect.Effect<Buffer, PlatformError> => {
        let bytes = 0
        const limited = Stream.takeUntil(output, ({ length }) => (bytes += length) > mostBytes)
        return Effect.map(Stream.runCollect(limited), (chunks) => Buffer.concat([...chunks]))
      }
      const outputs = { stdout: gather(child.stdout), stderr: gather(child.stderr) }
      return yield* Effect.all({ status: child.exitCode, ...outputs }, { concurrency: "unbounded" })
    }),
  )

/** What a program says of itself. Empty if it cannot be run, fails, or takes over five seconds. */
export const outputOf = (program: string, ...args: ReadonlyArray<string>): OnPlatform<string> =>
  capture(Command.make(program, ...args), 1 << 20).pipe(
    Effect.timeout("5 seconds"),
    Effect.match({ onFailure: () => "", onSuccess: ({ status, stdout }) => (status === 0 ? String(stdout) : "") }),
  )

/** Where zsh has its files. ZDOTDIR is often set in ~/.zshenv and not exported, so that only zsh can tell. */
export const zshFolder: OnPlatform<string> = Effect.gen(function* () {
  if (process.env.ZDOTDIR) return process.env.ZDOTDIR
  return (yield* outputOf("zsh", "-c", 'printf "\\0%s" "$ZDOTDIR"')).split("\0")[1] || homeFolder()
})
