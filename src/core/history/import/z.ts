// `path|rank|epoch`. The path may hold bars of its own.
import { eachLine, type Format, fromRank, fromSeconds, opensWith } from "./format.ts"

const LINE = /^(\/.*)\|(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?)\|(\d+)\s*$/s

export const z: Format = {
  name: "z",
  kinds: ["folders"],
  holds: "totals",
  recognises: (source) => opensWith(source, LINE),
  read: (source) =>
    eachLine(source, "path|rank|time", (line) => {
      const fields = LINE.exec(line)
      // awk writes the rank, with a decimal comma in some locales.
      return fields && { text: fields[1]!, count: fromRank(fields[2]!.replace(",", ".")), time: fromSeconds(fields[3]) }
    }),
}
