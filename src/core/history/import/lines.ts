// One entry a line, oldest first: what dm-tools kept, and what `list` prints.
import { KINDS } from "../kinds.ts"
import { unquoteLine } from "../render.ts"
import { eachLine, type Format } from "./format.ts"

export const lines: Format = {
  name: "lines",
  kinds: ["commands", "folders", "files"],
  holds: "uses",
  recognises: () => true,
  read: (source, name) => {
    const kind = KINDS[name]
    const found = eachLine(source, "text, but this is binary data", (line) =>
      line.includes("\0") ? undefined : { text: unquoteLine(kind, line) ?? line },
    )
    if ("cause" in found || !kind.onDisk || found.length === 0) return found
    // Among absolute paths, a relative one is merely dropped.
    return found.some(({ text }) => /^~?\//.test(text))
      ? found
      : { cause: "expected an absolute path", line: found[0]!.line }
  },
}
