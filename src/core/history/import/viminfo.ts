// Vim's marks, newest file first: `> path`, and below it the time at which the file was left, as the mark `*`.
import { firstLine, type Format, type Found, fromSeconds, type Source } from "./format.ts"

const FILE = /^> ([/~].*)$/s
const LEFT_AT = /^\t\*\t(\d+)/

/** Vim writes a newline in a name as Ctrl-V n, and Ctrl-V twice. */
const unescape = (name: string): string => name.replace(/\x16(.)/g, (_, next: string) => (next === "n" ? "\n" : next))

const recognises = (source: Source): boolean =>
  /^#.*viminfo/i.test(firstLine(source)) || source.lines.some((line) => FILE.test(line))

export const viminfo: Format = {
  name: "viminfo",
  kinds: ["files"],
  holds: "totals",
  recognises,
  read: (source) => {
    if (firstLine(source) !== "" && !recognises(source))
      return { cause: "expected the heading of a viminfo file", line: 1 }
    const { lines } = source
    const entries = lines.flatMap((line, at): ReadonlyArray<Found> => {
      // A long name stands on the next line, after its length.
      const name = line.startsWith("> \x16") ? lines[at + 1]?.slice(1) : FILE.exec(line)?.[1]
      const left = lines.slice(at + 1, at + 3).find((next) => LEFT_AT.test(next))
      return name ? [{ line: at + 1, text: unescape(name), time: fromSeconds(LEFT_AT.exec(left ?? "")?.[1]) }] : []
    })
    return entries.reverse()
  },
}
