// `: start:seconds;text`, or the text alone. A backslash at the end of a line continues the entry.
import { bytesToText, hasStrayBytes, textToBytes } from "../../text/bytes.ts"
import { firstLine, type Format, type Found, fromSeconds, isBlank } from "./format.ts"

const STAMP = /^: *(\d+):(\d{1,9});/
const TORN_STAMP = /^: \d{5,}(:\d*)?$/
const META = 0x83

/** zsh writes some bytes as META and the byte with one bit flipped. That is never valid UTF-8. */
const unmetafy = (line: string): string => {
  if (!hasStrayBytes(line)) return line
  const bytes = textToBytes(line)
  let length = 0
  for (let at = 0; at < bytes.length; at++) bytes[length++] = bytes[at] === META ? bytes[++at]! ^ 0x20 : bytes[at]!
  return bytesToText(bytes.subarray(0, length))
}

export const zsh: Format = {
  name: "zsh",
  kinds: ["commands"],
  holds: "shell-uses",
  recognises: (source) =>
    /(zsh_?history|zhistory|histfile|zsh\/history)$/.test(source.name) ||
    STAMP.test(firstLine(source)) ||
    source.lines.some((line) => /^: \d{9,}:\d+;/.test(line) || (hasStrayBytes(line) && !hasStrayBytes(unmetafy(line)))),
  read: ({ lines }) => {
    const entries: Found[] = []
    for (let at = 0; at < lines.length; at++) {
      const line = at + 1
      let continued = ""
      while (lines[at]?.endsWith("\\")) continued += `${lines[at++]!.slice(0, -1)}\n`
      const last = lines[at]
      if (last === undefined) return { cause: "the file is cut short in a command of several lines", line }
      if (at === lines.length - 1 && TORN_STAMP.test(last)) return { cause: "the file is cut short in a time", line }
      // zsh puts a space after a backslash that ends a command. A crash leaves NULs before the next one.
      const entry = unmetafy(continued + (last.endsWith(" ") ? last.replace(/(\\ *) $/, "$1") : last)).replace(
        /^\0+/,
        "",
      )
      if (isBlank(entry)) continue
      const [stamp = "", start, seconds] = STAMP.exec(entry) ?? []
      // With most settings zsh writes the entry before the command has run, and so 0 seconds.
      const durationMs = Number(seconds) * 1000 || undefined
      // An entry without a time is no older than the one before it.
      const time = fromSeconds(start) ?? entries.at(-1)?.time
      entries.push({ line, text: entry.slice(stamp.length), time, durationMs })
    }
    return entries
  },
}
