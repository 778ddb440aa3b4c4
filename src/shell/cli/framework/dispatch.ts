import * as Args from "@effect/cli/Args"
import * as CliConfig from "@effect/cli/CliConfig"
import * as Descriptor from "@effect/cli/CommandDescriptor"
import * as Options from "@effect/cli/Options"
import * as NodePath from "@effect/platform-node/NodePath"
import { Terminal } from "@effect/platform/Terminal"
import * as Effect from "effect/Effect"
import type { Handler, Leaf } from "./command.ts"
import { type Option, unseal } from "./option.ts"

const config = CliConfig.make({ isCaseSensitive: true, showBuiltIns: false })

// Only prompts use the terminal, and no command has one. Node's would open standard input at every start.
const noTerminal = Terminal.of({
  columns: Effect.succeed(80),
  rows: Effect.succeed(24),
  isTTY: Effect.succeed(false),
  readInput: Effect.dieMessage("no prompts"),
  readLine: Effect.dieMessage("no prompts"),
  display: () => Effect.void,
})

const parserOf = ({ name, value, interpret }: Option<unknown>): Options.Options<unknown> =>
  value
    ? Options.map(Options.repeated(Options.text(name)), (sealed) => interpret(sealed.map(unseal)))
    : Options.boolean(name)

/** Has @effect/cli turn arguments that passed the strict check into typed values, and runs the command. */
export const dispatch = (leaf: Leaf, normalised: ReadonlyArray<string>): Handler => {
  // Parsing takes time for every option that it knows, so it is told only of those that were given.
  const table = Object.entries(leaf.options)
  const given = table.filter(([, { name }]) => normalised.includes(`--${name}`))
  const parsers = Object.fromEntries(given.map(([key, option]) => [key, parserOf(option)]))
  const defaults = Object.fromEntries(table.map(([key, option]) => [key, option.interpret([])]))
  // Options.all throws on an empty table.
  const options = given.length > 0 ? Options.all(parsers) : Options.map(Options.none, () => ({}))
  const operands = Args.text().pipe(
    Args.map((sealed) => unseal(sealed).text),
    Args.repeated,
  )
  return Descriptor.make(leaf.name, options, operands).pipe(
    Descriptor.parse([leaf.name, ...normalised], config),
    Effect.provideService(Terminal, noTerminal),
    Effect.provide(NodePath.layer),
    Effect.orDie,
    Effect.flatMap((parsed) =>
      parsed._tag === "UserDefined"
        ? leaf.run({ ...defaults, ...parsed.value.options } as never, parsed.value.args)
        : Effect.dieMessage("the strict check let a built-in option through"),
    ),
  )
}
