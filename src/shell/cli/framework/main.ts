import * as CliConfig from "@effect/cli/CliConfig"
import * as Command from "@effect/cli/Command"
import * as ValidationError from "@effect/cli/ValidationError"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as NodePath from "@effect/platform-node/NodePath"
import { Terminal } from "@effect/platform/Terminal"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import manifest from "../../../../package.json" with { type: "json" }
import { type CommandError, UsageError } from "../../errors.ts"
import type { ExitCode } from "../../process/exit-code.ts"
import { print } from "../../process/output.ts"
import type { AnyCommand } from "./command.ts"
import { completions } from "./completions.ts"
import { renderHelp } from "./help.ts"
import { runToExit } from "./run-to-exit.ts"
import { type CommandSpec, paragraphsOf, specOf } from "./spec.ts"
import { check, type Located, locate, type Request } from "./strict.ts"

type Handled = Effect.Effect<ExitCode | void, CommandError>

// Unless case counts, `-X` is `-x`. With no limit it looks for no misspellings, which the strict check has done.
const config = CliConfig.make({ isCaseSensitive: true, autoCorrectLimit: Infinity })

// `NodeTerminal` opens standard input, which may be a plan or a list, so only a prompt provides it.
const noTerminal = Terminal.of({
  columns: Effect.succeed(80),
  rows: Effect.succeed(24),
  isTTY: Effect.succeed(false),
  readInput: Effect.dieMessage("no terminal was provided"),
  readLine: Effect.dieMessage("no terminal was provided"),
  display: () => Effect.void,
})

/** @effect/cli prints its complaints itself, in several lines and in colour, even into a pipe. */
const silenced = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Console.consoleWith((console) => Console.withConsole(effect, { ...console, error: () => Effect.void }))

/** Has @effect/cli parse arguments that passed the strict check, and run the command that they name. */
export const dispatch = (root: AnyCommand, normalised: ReadonlyArray<string>): Handled =>
  Command.run(root, { name: "hyla", version: manifest.version })(["node", "hyla", ...normalised]).pipe(
    silenced,
    Effect.catchIf(
      ValidationError.isValidationError,
      ({ error }) => new UsageError({ message: paragraphsOf(error)[0]! }),
    ),
    Effect.catchTag("ExitStatus", ({ code }) => Effect.succeed(code)),
    Effect.provideService(CliConfig.CliConfig, config),
    Effect.provideService(Terminal, noTerminal),
    Effect.provide(NodePath.layer),
    Effect.provide(NodeFileSystem.layer),
  )

const show = (text: string): Effect.Effect<void> => Effect.sync(() => void print(text))

const handle = (root: AnyCommand, spec: CommandSpec, { command, title }: Located, request: Request): Handled => {
  switch (request.kind) {
    case "run":
      return dispatch(root, request.normalised)
    case "help":
      return show(renderHelp(command, title))
    case "version":
      return show(`${manifest.version}\n`)
    case "completions":
      return Effect.flatMap(completions(spec, request.shell), show)
  }
}

/** Runs a command line and ends the process. */
export const runCommand = (root: AnyCommand, args: ReadonlyArray<string>): void => {
  const spec = specOf(root)
  const located = locate(spec, args)
  const request = Either.mapLeft(check(located), (message) => new UsageError({ message }))
  runToExit(
    located.title,
    Effect.flatMap(request, (checked) => handle(root, spec, located, checked)),
  )
}
