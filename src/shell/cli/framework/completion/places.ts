import { type CommandSpec, listedCommands, listedOptions, type OptionSpec, type Value } from "../spec.ts"

/** What may stand as an operand or as an option's value. No words means anything. */
export type Offer = "paths" | ReadonlyArray<string>

/** A command or subcommand, and what can be typed after it. */
export interface Place {
  /** As typed: `hyla sync plan`. */
  readonly title: string
  readonly commands: ReadonlyArray<{ readonly name: string; readonly summary: string }>
  readonly options: ReadonlyArray<
    Pick<OptionSpec, "name" | "short" | "help"> & { readonly value?: Offer; readonly repeats?: boolean }
  >
  readonly operands: Offer
}

const HELP = { name: "help", help: "show the help" }
const OF_ROOT = [
  { name: "version", help: "print the version" },
  { name: "completions", help: "print completions for a shell", value: ["zsh", "bash", "fish"] },
]

const offerFor = (value: Value | undefined): Offer =>
  value?.choices ?? (/^(FILE|DIR|SRC|DEST)\b/.test(value?.placeholder ?? "") ? "paths" : [])

const offered = ({ value, ...option }: OptionSpec): Place["options"][number] =>
  value ? { ...option, value: offerFor(value) } : option

/** The command's own place, then those of all commands below it. */
export const placesOf = (command: CommandSpec, title: string = command.name): ReadonlyArray<Place> => {
  const commands = listedCommands(command)
  const options = [...listedOptions(command).map(offered), HELP, ...(title === command.name ? OF_ROOT : [])]
  return [
    { title, commands, options, operands: offerFor(command.operands[0]) },
    ...commands.flatMap((child) => placesOf(child, `${title} ${child.name}`)),
  ]
}

export const spellingsOf = ({ name, short }: Place["options"][number]): ReadonlyArray<string> =>
  short ? [`--${name}`, `-${short}`] : [`--${name}`]
