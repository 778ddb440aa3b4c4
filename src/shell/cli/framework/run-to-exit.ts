// In place of NodeRuntime.runMain, which exits 0 on a signal, skips cleanup on SIGHUP and prints errors to stdout.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import * as Option from "effect/Option"
import { printable } from "../../../core/text/printable.ts"
import { formatDuration } from "../../../core/text/units.ts"
import type { CommandError } from "../../errors.ts"
import { phase } from "../../phase.ts"
import { isDebugging, stackOf } from "../../process/debug.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { outputWritten, printError, queueOutput } from "../../process/output.ts"
import { catchSignals, exitAfter, type Signal } from "../../process/signals.ts"
import { describeFailure, isBug } from "../../process/system-error.ts"

const EXIT_CODES: Record<CommandError["_tag"], ExitCode> = {
  UsageError: ExitCode.usage,
  Refused: ExitCode.refused,
  Failed: ExitCode.failed,
}
/** After a signal, a reader gets this long to take the last words. */
const LAST_WORDS_MILLISECONDS = 200

/** The one place where an error is printed, and becomes an exit code. */
const report = (title: string, cause: Cause.Cause<CommandError>): ExitCode => {
  // A bug beside a failure is the greater news.
  const error = [...Cause.defects(cause)].find(isBug) ?? Cause.squash(cause)
  const failure = [...Cause.failures(cause)].find((each) => each === error)
  printError(`${title}: ${printable(failure?.message ?? describeFailure(error))}\n`)
  if (isDebugging()) printError(`${failure?.call ? `${failure.call} gave ${failure.code}\n` : ""}${stackOf(error)}`)
  return failure ? (failure.exitCode ?? EXIT_CODES[failure._tag]) : ExitCode.failed
}

const withDebugLog = <A, E>(title: string, program: Effect.Effect<A, E>): Effect.Effect<A, E> => {
  const logger = Logger.make(({ message }) => printError(`${title}: debug: ${printable(String(message))}\n`))
  return Effect.logDebug(`start-up: ${formatDuration(performance.now())}`).pipe(
    Effect.zipRight(phase("whole command")(program)),
    Effect.withUnhandledErrorLogLevel(Option.none()),
    Logger.withMinimumLogLevel(LogLevel.Debug),
    Effect.provide(Logger.replace(Logger.defaultLogger, logger)),
  )
}

/**
 * Runs a program and ends the process. Until the program first waits for something, a signal has its default action and
 * ends the process on the spot, which is right for a command that never waits. From then on, a signal interrupts the
 * program, which cleans up first.
 */
export const runToExit = (title: string, program: Effect.Effect<ExitCode | void, CommandError>): void => {
  let signalled: Signal | undefined
  let isCatching = false
  setImmediate(() => {
    isCatching = true
    queueOutput()
    catchSignals((signal) => {
      signalled = signal
      Effect.runFork(Fiber.interrupt(fiber))
    })
  })
  const written = Effect.suspend(() => (isCatching ? Effect.promise(outputWritten) : Effect.succeed(undefined)))
  const fiber = (isDebugging() ? withDebugLog(title, program) : program).pipe(
    // The line about an error comes after all other output, also where that takes another way to the screen.
    Effect.tapError(() => written),
    Effect.tap(() => Effect.flatMap(written, (failure) => (failure ? Effect.die(failure) : Effect.void))),
    Effect.catchAllCause((cause) => Effect.as(written, report(title, cause))),
    Effect.runFork,
  )
  fiber.addObserver((exit) => {
    const signal = signalled
    if (!signal) process.exit(Exit.isSuccess(exit) ? (exit.value ?? ExitCode.done) : ExitCode.failed)
    const end = (): void => exitAfter(signal)
    setTimeout(end, LAST_WORDS_MILLISECONDS)
    void outputWritten().then(end)
  })
}
