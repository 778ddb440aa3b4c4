import type { FileSystem } from "@effect/platform/FileSystem"
import type * as Effect from "effect/Effect"
import type { CommandError } from "../../errors.ts"
import type { ExitCode } from "../../process/exit-code.ts"
import type { Option } from "./option.ts"

export type OptionTable = Readonly<Record<string, Option<unknown>>>
export type Values<Table extends OptionTable> = {
  readonly [Key in keyof Table]: Table[Key] extends Option<infer A> ? A : never
}
export type Handler = Effect.Effect<ExitCode | void, CommandError, FileSystem>

interface Described {
  readonly name: string
  /** One line, in lower case, with no full stop. */
  readonly summary: string
  /** Paragraphs for the help and the manual. */
  readonly notes?: ReadonlyArray<string>
  /** Pairs of a command line and what it does. */
  readonly examples: ReadonlyArray<readonly [command: string, effect: string]>
  /** Run by hyla itself, and not listed. */
  readonly hidden?: boolean
}

interface Operands {
  /** As the usage line shows them: `SRC DEST`. */
  readonly usage: string
  readonly least: number
  readonly most: number
  /** What the shell should complete. */
  readonly complete?: "paths" | ReadonlyArray<string>
}

/** A command that does something. Its options stand in the order that the help shows them. */
export interface Leaf extends Described {
  readonly options: OptionTable
  readonly operands?: Operands
  readonly run: (options: never, operands: ReadonlyArray<string>) => Handler
}

/** A command that only holds others. */
export interface Group extends Described {
  readonly commands: ReadonlyArray<Definition>
}

export type Definition = Leaf | Group

/** Defines a command, so that `run` gets the types of its options. */
export const command = <Table extends OptionTable>(
  leaf: Omit<Leaf, "options" | "run"> & {
    readonly options: Table
    readonly run: (options: Values<Table>, operands: ReadonlyArray<string>) => Handler
  },
): Leaf => leaf
