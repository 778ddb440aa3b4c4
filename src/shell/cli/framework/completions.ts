import * as Args from "@effect/cli/Args"
import * as Descriptor from "@effect/cli/CommandDescriptor"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { UsageError } from "../../errors.ts"
import type { Definition, Leaf } from "./command.ts"
import type { Option } from "./option.ts"

// Descriptions are pasted into the scripts unquoted.
const plain = (text: string): string => text.replace(/[^\w ,.;/()=+-]/g, "")

const completable = ({ name, short, value, help }: Option<unknown>): Options.Options<unknown> => {
  const choices = value?.accepts?.choices
  const takesPath = value?.placeholder === "FILE" || value?.placeholder === "DIR"
  const bare: Options.Options<unknown> = !value
    ? Options.boolean(name)
    : choices
      ? Options.choice(name, choices)
      : takesPath
        ? Options.file(name)
        : Options.text(name)
  return (short ? Options.withAlias(bare, short) : bare).pipe(Options.withDescription(plain(help)))
}

const operandsOf = ({ operands }: Leaf): Args.Args<unknown> => {
  if (!operands?.complete) return Args.none
  const { complete } = operands
  return Args.repeated(complete === "paths" ? Args.path() : Args.choice(complete.map((word) => [word, word])))
}

const describe = (definition: Definition): Descriptor.Command<unknown> => {
  const described = Descriptor.withDescription(plain(definition.summary))
  if (!("commands" in definition)) {
    const options = Object.values(definition.options).filter(({ hidden }) => !hidden)
    return described(Descriptor.make(definition.name, Options.all(options.map(completable)), operandsOf(definition)))
  }
  const [first, ...others] = definition.commands
    .filter(({ hidden }) => !hidden)
    .map((child) => [child.name, describe(child)] as const)
  return Descriptor.withSubcommands(described(Descriptor.make(definition.name)), [first!, ...others])
}

const GENERATORS = {
  zsh: Descriptor.getZshCompletions,
  bash: Descriptor.getBashCompletions,
  fish: Descriptor.getFishCompletions,
}

/** The completion script of one of the four commands. */
export const completions = (root: Definition, shell: string): Effect.Effect<string, UsageError> =>
  shell === "zsh" || shell === "bash" || shell === "fish"
    ? Effect.map(GENERATORS[shell](describe(root), root.name), (lines) => `${lines.join("\n")}\n`)
    : Effect.fail(new UsageError({ message: "--completions needs one of zsh, bash, fish" }))
