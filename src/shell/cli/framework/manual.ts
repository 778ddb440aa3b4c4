import { rowsOf, usageOf } from "./help.ts"
import { type CommandSpec, listedCommands } from "./spec.ts"

/** Text that roff takes as text. A hyphen is a minus, so that options can be searched for and pasted. */
const text = (plain: string): string =>
  plain
    .replaceAll("\\", "\\e")
    .replaceAll("-", "\\-")
    .replaceAll("'", "\\(aq")
    .replace(/`([^`]*)`/g, "\\fB$1\\fR")
    .replace(/[^\0-\x7f]/gu, (letter) => `\\[u${letter.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}]`)
    .replace(/^\./gm, "\\&.")

const details = (command: CommandSpec): ReadonlyArray<string> => [
  ...command.notes.flatMap((note) => [".PP", text(note)]),
  ...rowsOf(command).flatMap(([term, meaning]) => [".TP", `\\fB${text(term.trim())}\\fR`, text(meaning)]),
  ...command.examples.flatMap(([line, effect]) => [".PP", ".EX", text(`# ${effect}`), text(line), ".EE"]),
]

const sections = (command: CommandSpec, above: string): ReadonlyArray<string> =>
  listedCommands(command).flatMap((child) => {
    const title = `${above} ${child.name}`
    const summary = `${child.summary[0]!.toUpperCase()}${child.summary.slice(1)}.`
    return [".SS", text(usageOf(child, title)), text(summary), ...details(child), ...sections(child, title)]
  })

/** The manual page of a program, with all its subcommands. */
export const manualOf = (program: CommandSpec, version: string, others: ReadonlyArray<string>): string =>
  [
    `.TH ${text(program.name.toUpperCase())} 1 "" "hyla ${version}"`,
    ".SH NAME",
    text(`${program.name} - ${program.summary}`),
    ".SH SYNOPSIS",
    text(usageOf(program, program.name)),
    ".SH DESCRIPTION",
    ...details(program),
    ".SH COMMANDS",
    ...sections(program, program.name),
    ".SH SEE ALSO",
    text(others.map((name) => `\`${name}\`(1)`).join(", ")),
    "",
  ].join("\n")
