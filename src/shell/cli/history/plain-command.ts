import type { Store } from "../../history/layout.ts"
import type { ExitCode } from "../../process/exit-code.ts"
import type { Leaf, OptionTable, Values } from "../framework/command.ts"

/** A command that runs at every prompt, and so is written without Effect: `quick.ts` runs it from a small bundle. */
export interface PlainCommand extends Omit<Leaf, "run"> {
  readonly run: (store: Store, options: never, operands: ReadonlyArray<string>) => ExitCode | void
}

/** Defines a plain command, so that `run` gets the types of its options. */
export const plainCommand = <Table extends OptionTable>(
  definition: Omit<PlainCommand, "options" | "run"> & {
    readonly options: Table
    readonly run: (store: Store, options: Values<Table>, operands: ReadonlyArray<string>) => ExitCode | void
  },
): PlainCommand => definition
