// What every command adds to its `Command.make`: a description, and a way to end with another exit code than 0.
import * as Command from "@effect/cli/Command"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Span from "@effect/cli/HelpDoc/Span"
import type { FileSystem } from "@effect/platform/FileSystem"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { ValidationError } from "@effect/cli/ValidationError"
import type { CommandError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"

/** The command has said all that there is to say. A handler's result is lost in @effect/cli, so this is an error. */
export class ExitStatus extends Data.TaggedError("ExitStatus")<{ readonly code: ExitCode }> {}

export const exitWith = (code: ExitCode): Effect.Effect<void, ExitStatus> =>
  code === ExitCode.done ? Effect.void : Effect.fail(new ExitStatus({ code }))

type Ending = CommandError | ExitStatus | ValidationError

/** A finished command. Only its own handler needs the types of its options. */
export type AnyCommand = Command.Command<string, FileSystem, Ending, unknown>

type Finish = <Name extends string, R extends FileSystem, E extends Ending, A>(
  command: Command.Command<Name, R, E, A>,
) => AnyCommand

export interface Description {
  /** One line, in lower case, with no full stop. */
  readonly summary: string
  /** Paragraphs for the help and the manual. */
  readonly notes?: ReadonlyArray<string>
  /** Pairs of a command line and what it does. */
  readonly examples: ReadonlyArray<readonly [command: string, effect: string]>
}

/** For a command that hyla itself runs. Having no description, it is not listed. */
export const unlisted: Finish = (command) => command as unknown as AnyCommand

export const described =
  ({ summary, notes = [], examples }: Description): Finish =>
  (command) => {
    const paragraphs = [summary, ...notes].map((text) => HelpDoc.p(text))
    const lists = examples.map(([line, effect]) => HelpDoc.descriptionList([[Span.text(line), HelpDoc.p(effect)]]))
    return unlisted(Command.withDescription(command, HelpDoc.blocks([...paragraphs, ...lists])))
  }
