// @effect/cli's own help takes six lines for an option, and is coloured even in a pipe.
import { wrap } from "../../../core/text/width.ts"
import { type CommandSpec, listedCommands, listedOptions, type OptionSpec, operandsUsage } from "./spec.ts"

export type Row = readonly [term: string, meaning: string]

const WIDTH = 100

const table = (heading: string, rows: ReadonlyArray<Row>): string => {
  if (rows.length === 0) return ""
  const indent = Math.max(...rows.map(([term]) => term.length)) + 4
  const lines = rows.map(
    ([term, meaning]) => `  ${term}`.padEnd(indent) + wrap(meaning, WIDTH - indent).join(`\n${" ".repeat(indent)}`),
  )
  return [`${heading}:`, ...lines].join("\n")
}

const optionTerm = ({ name, short, value }: OptionSpec): string =>
  `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value.placeholder}` : ""}`

export const usageOf = ({ commands, options, operands }: CommandSpec, title: string): string =>
  commands.length > 0
    ? `${title} COMMAND`
    : [title, operandsUsage(operands), options.length > 0 && "[options]"].filter(Boolean).join(" ")

/** The subcommands of a group, or the options of any other command. */
export const rowsOf = (command: CommandSpec): ReadonlyArray<Row> => [
  ...listedCommands(command).map(({ name, summary }): Row => [name, summary]),
  ...listedOptions(command).map((option): Row => [optionTerm(option), option.help]),
]

const EVERYWHERE: ReadonlyArray<Row> = [
  ["--help", "show this, or after a command its own help"],
  ["--version", "print the version"],
  ["--completions SHELL", "print completions for zsh, bash or fish"],
]

export const renderHelp = (command: CommandSpec, title: string): string =>
  `${[
    `${title}: ${command.summary}`,
    `Usage: ${usageOf(command, title)}`,
    table(command.commands.length > 0 ? "Commands" : "Options", rowsOf(command)),
    table("Options", title === command.name ? EVERYWHERE : []),
    ...command.notes.map((note) => wrap(note, WIDTH).join("\n")),
    ["Examples:", ...command.examples.map(([line, effect]) => `  # ${effect}\n  ${line}`)].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n")}\n`
