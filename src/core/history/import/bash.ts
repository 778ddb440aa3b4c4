// One command a line. After a line `#epoch`, everything up to the next such line is one command.
import { type Format, type Found, fromSeconds, isBlank } from "./format.ts"

const isStamp = (line: string): boolean => /^#\d{9,}\s*$/.test(line)

export const bash: Format = {
  name: "bash",
  kinds: ["commands"],
  holds: "shell-uses",
  recognises: ({ name, lines }) => name.endsWith("bash_history") || lines.some(isStamp),
  read: ({ lines }) => {
    const entries: Found[] = []
    for (let at = 0; at < lines.length; ) {
      const line = at + 1
      const first = lines[at++]!
      if (!isStamp(first)) {
        if (!isBlank(first)) entries.push({ line, text: first })
        continue
      }
      while (at < lines.length && !isStamp(lines[at]!)) at++
      const body = lines.slice(line, at)
      const start = body.findIndex((part) => !isBlank(part))
      if (start < 0 && at === lines.length) return { cause: "the file is cut short after a time", line }
      if (start < 0) continue
      const text = body.slice(start, body.findLastIndex((part) => !isBlank(part)) + 1).join("\n")
      entries.push({ line, text, time: fromSeconds(first.slice(1)) })
    }
    return entries
  },
}
