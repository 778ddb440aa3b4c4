// `- cmd: text`, then indented details. It looks like YAML but is not: only `\\` and `\n` are escapes.
import { firstLine, type Format, type Found, fromSeconds, isBlank } from "./format.ts"

const COMMAND = "- cmd: "
const WHEN = /^\s+when: (\d+)/
const OTHER_DETAIL = /^\s+(\w+:|- )/

const unescape = (text: string): string => text.replace(/\\[\\n]/g, (escape) => (escape === "\\n" ? "\n" : "\\"))

export const fish: Format = {
  name: "fish",
  kinds: ["commands"],
  holds: "shell-uses",
  recognises: (source) => firstLine(source).startsWith(COMMAND),
  read: ({ lines }) => {
    const entries: Found[] = []
    for (const [at, line] of lines.entries()) {
      const current = entries.at(-1)
      const when = WHEN.exec(line)
      if (line.startsWith(COMMAND)) entries.push({ line: at + 1, text: unescape(line.slice(COMMAND.length)) })
      else if (current && when) entries[entries.length - 1] = { ...current, time: fromSeconds(when[1]) }
      else if (!isBlank(line) && !(current && OTHER_DETAIL.test(line))) {
        return { cause: `expected "${COMMAND}" or an indented detail`, line: at + 1 }
      }
    }
    const last = entries.at(-1)
    const isCut = last !== undefined && last.time === undefined && entries[0]!.time !== undefined
    return isCut ? { cause: "the file is cut short before the time of this command", line: last.line } : entries
  },
}
