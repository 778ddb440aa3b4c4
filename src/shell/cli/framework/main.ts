// In place of NodeRuntime.runMain, which exits 0 on a signal, skips cleanup on SIGHUP and prints errors to stdout.
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import manifest from "../../../../package.json" with { type: "json" }
import { printable } from "../../../core/text/printable.ts"
import { type CommandError, UsageError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { print, printError } from "../../process/output.ts"
import { describeError } from "../../process/system-error.ts"
import type { Definition, Handler } from "./command.ts"
import { completions } from "./completions.ts"
import { dispatch } from "./dispatch.ts"
import { renderHelp } from "./help.ts"
import { check, type Located, locate } from "./strict.ts"

const EXIT_CODES: Record<CommandError["_tag"], ExitCode> = {
  UsageError: ExitCode.usage,
  Refused: ExitCode.refused,
  Failed: ExitCode.failed,
}
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }

const show = (text: string): Effect.Effect<void> => Effect.sync(() => void print(text))

const handle = (root: Definition, located: Located): Handler =>
  Either.match(check(located), {
    onLeft: (message): Handler => Effect.fail(new UsageError({ message })),
    onRight: (request): Handler => {
      switch (request.kind) {
        case "run":
          return dispatch(request.leaf, request.normalised)
        case "help":
          return show(renderHelp(located.definition, located.title))
        case "version":
          return show(`${manifest.version}\n`)
        case "completions":
          return Effect.flatMap(completions(root, request.shell), show)
      }
    },
  })

/** The one place where an error becomes a message and an exit code. */
const report = (title: string, cause: Cause.Cause<CommandError>): ExitCode => {
  const failure = Cause.failureOrCause(cause)
  const message = Either.isLeft(failure) ? failure.left.message : describeError(Cause.squash(cause))
  printError(`${title}: ${printable(message)}\n`)
  return Either.isLeft(failure) ? EXIT_CODES[failure.left._tag] : ExitCode.failed
}

/** Runs a command line and ends the process. A signal interrupts the command, which cleans up first. */
export const runCommand = (root: Definition, args: ReadonlyArray<string>): void => {
  const located = locate(root, args)
  let signalled: number | undefined
  for (const [signal, number] of Object.entries(SIGNALS)) {
    process.on(signal, () => {
      signalled ??= number
      Effect.runFork(Fiber.interrupt(fiber))
    })
  }
  const handler = Effect.suspend(() => handle(root, located))
  const fiber = Effect.runFork(Effect.provide(handler, NodeFileSystem.layer))
  fiber.addObserver((exit) => {
    if (signalled !== undefined) process.exit(128 + signalled)
    process.exit(Exit.isSuccess(exit) ? (exit.value ?? ExitCode.done) : report(located.title, exit.cause))
  })
}
