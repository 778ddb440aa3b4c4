// What HYLA_DEBUG=1 adds to an error.
import { readFileSync } from "node:fs"
import { SourceMap, type SourceMapPayload, type SourceMapping } from "node:module"
import { printable } from "../../core/text/printable.ts"

export const isDebugging = (): boolean => (process.env.HYLA_DEBUG || "0") !== "0"

/** The bundles are minified. Node's own use of their maps would slow every start. */
const inSource = (place: string, bundle: string, line: string, column: string): string => {
  try {
    const map = new SourceMap(JSON.parse(readFileSync(`${bundle}.map`, "utf8")) as SourceMapPayload)
    const { originalSource, originalLine } = map.findEntry(Number(line) - 1, Number(column) - 1) as SourceMapping
    return `${originalSource.replace("../", "")}:${originalLine + 1}`
  } catch {
    return place
  }
}

/** The stack of what was first thrown, with places in the source. */
export const stackOf = (error: unknown): string => {
  if (!(error instanceof Error)) return ""
  if (error.cause instanceof Error) return stackOf(error.cause)
  const lines = (error.stack ?? "").replace(/(\/[^()\n]+\.cjs):(\d+):(\d+)/g, inSource).split("\n")
  return `${lines.map(printable).join("\n")}\n`
}
