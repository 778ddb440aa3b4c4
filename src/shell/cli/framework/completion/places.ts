import type { Definition } from "../command.ts"
import type { Option } from "../option.ts"

/** What may stand as an operand or as an option's value. No words means anything. */
export type Offer = "paths" | ReadonlyArray<string>

/** A command or subcommand, and what can be typed after it. */
export interface Place {
  /** As typed: `hyla sync plan`. */
  readonly title: string
  readonly commands: ReadonlyArray<{ readonly name: string; readonly summary: string }>
  readonly options: ReadonlyArray<
    Pick<Option<unknown>, "name" | "short" | "help"> & { readonly value?: Offer; readonly repeats?: boolean }
  >
  readonly operands: Offer
}

const HELP = { name: "help", help: "show the help" }
const OF_ROOT = [
  { name: "version", help: "print the version" },
  { name: "completions", help: "print completions for a shell", value: ["zsh", "bash", "fish"] },
]

const offered = ({ value, ...option }: Option<unknown>): Place["options"][number] =>
  value
    ? {
        ...option,
        value: value.accepts?.choices ?? (/^(FILE|DIR)$/.test(value.placeholder) ? "paths" : []),
        repeats: value.repeats === true,
      }
    : option

/** The command's own place, then those of all commands below it. */
export const placesOf = (definition: Definition, title: string = definition.name): ReadonlyArray<Place> => {
  if (!("commands" in definition)) {
    const options = Object.values(definition.options).filter(({ hidden }) => !hidden)
    return [
      { title, commands: [], options: [...options.map(offered), HELP], operands: definition.operands?.complete ?? [] },
    ]
  }
  const commands = definition.commands.filter(({ hidden }) => !hidden)
  return [
    { title, commands, options: title === definition.name ? [HELP, ...OF_ROOT] : [HELP], operands: [] },
    ...commands.flatMap((child) => placesOf(child, `${title} ${child.name}`)),
  ]
}

export const spellingsOf = ({ name, short }: Place["options"][number]): ReadonlyArray<string> =>
  short ? [`--${name}`, `-${short}`] : [`--${name}`]
