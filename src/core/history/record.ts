// One line of a spool, a snapshot or an export, as docs/history-format.md specifies it. The shell hooks write these too.
import type { Use } from "./use.ts"

export const FORMAT_VERSION = 1
/** Of the snapshot of a history that has been shared, and of the records that only such a one has. */
export const SHARED_VERSION = 2

/** How a command ended. It does not repeat the text, which may have been removed while the command ran. */
export interface Ending {
  readonly id: string
  readonly status: number
  readonly durationMs: number | undefined
}

/** That the text with this fingerprint was removed at this time. */
interface Removal {
  readonly id: string
  readonly time: number
  /** In a shared history: how often, on any machine. */
  readonly count?: number | undefined
}

export type Parsed =
  | { readonly type: "use"; readonly use: Use }
  | { readonly type: "end"; readonly ending: Ending }
  | { readonly type: "removed"; readonly removal: Removal }

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\t": "\\t" }
const MEANINGS: Readonly<Record<string, string>> = { "\\\\": "\\", "\\n": "\n", "\\t": "\t" }

export const escapeField = (text: string): string =>
  /[\\\n\t]/.test(text) ? text.replace(/[\\\n\t]/g, (character) => ESCAPES[character]!) : text

export const unescapeField = (field: string): string =>
  field.includes("\\") ? field.replace(/\\[\\nt]/g, (escape) => MEANINGS[escape]!) : field

const frame = (id: string, body: string, isShared: boolean = false): string =>
  `${id}\t${isShared ? SHARED_VERSION : FORMAT_VERSION}\t${body}\t${id}`

export const formatUse = ({ id, time, count, status, durationMs, cwd, text, host }: Use): string => {
  const fields = `use\t${time}\t${count}\t${status ?? ""}\t${durationMs ?? ""}\t${escapeField(cwd ?? "")}\t${escapeField(text)}`
  return host === undefined ? frame(id, fields) : frame(id, `${fields}\t${host}`, true)
}

export const formatEnding = ({ id, status, durationMs }: Ending): string =>
  frame(id, `end\t${status}\t${durationMs ?? ""}`)

export const formatRemoval = ({ id, time, count }: Removal): string =>
  count === undefined ? frame(id, `removed\t${time}`) : frame(id, `removed\t${time}\t${count}`, true)

/** A line that does not end with the id it began with was torn. */
const framed = (version: number, ...fields: ReadonlyArray<string>): RegExp =>
  new RegExp(`^([\\w.-]{1,64})\t${version}\t${fields.join("\t")}\t\\1$`)

const TIME = "(\\d{1,16})"
const OPTIONAL_NUMBER = "(\\d{0,15})"
const USE_FIELDS = [
  "use",
  TIME,
  "(\\d{1,15}(?:\\.\\d+)?)",
  OPTIONAL_NUMBER,
  OPTIONAL_NUMBER,
  "([^\t\0]*)",
  "([^\t\0]+)",
]
const USE = framed(FORMAT_VERSION, ...USE_FIELDS)
const END = framed(FORMAT_VERSION, "end", "(\\d{1,15})", OPTIONAL_NUMBER)
const REMOVED = framed(FORMAT_VERSION, "removed", TIME)
const SHARED_USE = framed(SHARED_VERSION, ...USE_FIELDS, "([\\w.-]{1,64})")
const SHARED_REMOVED = framed(SHARED_VERSION, "removed", TIME, "(\\d{1,15})")

export const optionalNumber = (field: string | undefined): number | undefined => (field ? Number(field) : undefined)

/** What the line says, unless it is damaged. */
export const parseRecord = (line: string): Parsed | undefined => {
  const use = USE.exec(line) ?? SHARED_USE.exec(line)
  if (use) {
    return {
      type: "use",
      use: {
        id: use[1]!,
        text: unescapeField(use[7]!),
        time: Number(use[2]),
        count: Number(use[3]),
        cwd: unescapeField(use[6]!) || undefined,
        status: optionalNumber(use[4]),
        durationMs: optionalNumber(use[5]),
        host: use[8],
      },
    }
  }
  const end = END.exec(line)
  if (end) return { type: "end", ending: { id: end[1]!, status: Number(end[2]), durationMs: optionalNumber(end[3]) } }
  const removed = REMOVED.exec(line) ?? SHARED_REMOVED.exec(line)
  return removed
    ? { type: "removed", removal: { id: removed[1]!, time: Number(removed[2]), count: optionalNumber(removed[3]) } }
    : undefined
}
