// In place of NodeRuntime.runMain, which exits 0 on a signal, skips cleanup on SIGHUP and prints errors to stdout.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { printable } from "../../../core/text/printable.ts"
import type { CommandError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { printError } from "../../process/output.ts"
import { describeError } from "../../process/system-error.ts"

const EXIT_CODES: Record<CommandError["_tag"], ExitCode> = {
  UsageError: ExitCode.usage,
  Refused: ExitCode.refused,
  Failed: ExitCode.failed,
}
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }

/** The one place where an error becomes a message and an exit code. */
const report = (title: string, cause: Cause.Cause<CommandError>): ExitCode => {
  const failure = Cause.failureOrCause(cause)
  const message = Either.isLeft(failure) ? failure.left.message : describeError(Cause.squash(cause))
  printError(`${title}: ${printable(message)}\n`)
  return Either.isLeft(failure) ? EXIT_CODES[failure.left._tag] : ExitCode.failed
}

/** Runs a program and ends the process. A signal interrupts the program, which cleans up first. */
export const runToExit = (title: string, program: Effect.Effect<ExitCode | void, CommandError>): void => {
  let signalled: number | undefined
  for (const [signal, number] of Object.entries(SIGNALS)) {
    process.on(signal, () => {
      signalled ??= number
      Effect.runFork(Fiber.interrupt(fiber))
    })
  }
  const fiber = Effect.runFork(program)
  fiber.addObserver((exit) => {
    if (signalled !== undefined) process.exit(128 + signalled)
    process.exit(Exit.isSuccess(exit) ? (exit.value ?? ExitCode.done) : report(title, exit.cause))
  })
}
