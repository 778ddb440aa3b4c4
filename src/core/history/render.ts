import { jsonLine } from "../text/printable.ts"
import type { Kind } from "./kinds.ts"
import { escapeField, unescapeField } from "./record.ts"
import { type Entry, MICROS_PER_MS } from "./use.ts"

const opening = (kind: Kind): string => (kind.onDisk ? "$'" : "eval $'")

/** The entry on one line: as it is, or quoted if it has several, so that no pipe can run half a command. */
export const entryLine = (kind: Kind, text: string): string =>
  text.includes("\n") ? `${opening(kind)}${escapeField(text).replaceAll("'", "\\'")}'` : text

/** The entry that `entryLine` quoted, if it did. */
export const unquoteLine = (kind: Kind, line: string): string | undefined => {
  const text = unescapeField(line.slice(opening(kind).length, -1).replaceAll("\\'", "'"))
  return text.includes("\n") && entryLine(kind, text) === line ? text : undefined
}

export const entryJson = ({ text, count, time, cwd, status, durationMs, host }: Entry): string =>
  jsonLine({
    text,
    count: Math.max(1, Math.round(count)),
    last: new Date(time / MICROS_PER_MS).toISOString(),
    cwd,
    status,
    durationMs,
    host,
  })
