// A weight, a tab and a path.
import { eachLine, type Format, fromRank, opensWith } from "./format.ts"

const LINE = /^(\d+(?:\.\d*)?(?:e[-+]?\d+)?)\t(\/.*)$/s

/** A visit takes autojump's weight from w to √(w² + 10²), so this is the number of visits. */
const visits = (weight: number): number => (weight / 10) ** 2

export const autojump: Format = {
  name: "autojump",
  kinds: ["folders"],
  holds: "totals",
  recognises: (source) => opensWith(source, LINE),
  read: (source) =>
    eachLine(source, "a weight, a tab and a path", (line) => {
      const fields = LINE.exec(line)
      return fields && { text: fields[2]!, count: fromRank(visits(Number(fields[1]))) }
    }),
}
