import type { Definition } from "./command.ts"
import type { Option } from "./option.ts"

export type Row = readonly [term: string, meaning: string]

const WIDTH = 100

const wrap = (text: string, width: number): ReadonlyArray<string> =>
  (text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? []).map((line) => line.trimEnd())

const table = (heading: string, rows: ReadonlyArray<Row>): string => {
  if (rows.length === 0) return ""
  const indent = Math.max(...rows.map(([term]) => term.length)) + 4
  const lines = rows.map(
    ([term, meaning]) => `  ${term}`.padEnd(indent) + wrap(meaning, WIDTH - indent).join(`\n${" ".repeat(indent)}`),
  )
  return [`${heading}:`, ...lines].join("\n")
}

const optionTerm = ({ name, short, value }: Option<unknown>): string =>
  `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value.placeholder}` : ""}`

export const usageOf = (definition: Definition, title: string): string => {
  if ("commands" in definition) return `${title} COMMAND`
  const hasOptions = Object.keys(definition.options).length > 0
  return [title, definition.operands?.usage, hasOptions && "[options]"].filter(Boolean).join(" ")
}

/** The subcommands of a group, or the options of any other command. */
export const rowsOf = (definition: Definition): ReadonlyArray<Row> =>
  "commands" in definition
    ? definition.commands.filter(({ hidden }) => !hidden).map(({ name, summary }) => [name, summary])
    : Object.values(definition.options)
        .filter(({ hidden }) => !hidden)
        .map((option) => [optionTerm(option), option.help])

const EVERYWHERE: ReadonlyArray<Row> = [
  ["--help", "show this, or after a command its own help"],
  ["--version", "print the version"],
  ["--completions SHELL", "print completions for zsh, bash or fish"],
]

export const renderHelp = (definition: Definition, title: string): string =>
  `${[
    `${title}: ${definition.summary}`,
    `Usage: ${usageOf(definition, title)}`,
    table("commands" in definition ? "Commands" : "Options", rowsOf(definition)),
    table("Options", title === definition.name ? EVERYWHERE : []),
    ...(definition.notes ?? []).map((note) => wrap(note, WIDTH).join("\n")),
    ["Examples:", ...definition.examples.map(([line, effect]) => `  # ${effect}\n  ${line}`)].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n")}\n`
