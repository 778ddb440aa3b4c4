// What Ctrl-R shows. A row is one line for fzf, of fields with tabs between:
//
//   1. the age, the duration and a mark of failure
//   2. the command on one line, which is all that is searched
//   3. the line of details for the preview
//   4. the command for the preview, as `printf %b` reads it
//   5. the command itself, as a JSON string in ASCII, since fzf would change bytes that are not UTF-8
//
// The last two are there only if the second is not the very command.
import { printable } from "../../text/printable.ts"
import { plural } from "../../text/units.ts"
import { type Entry, MICROS_PER_MS, MICROS_PER_SECOND } from "../use.ts"

export interface RowSettings {
  /** In milliseconds since 1970. */
  readonly now: number
  readonly home: string | undefined
  readonly colour: boolean
}

/** fzf hands the preview to a shell as arguments, which the system limits to 128 kB. */
const MOST_SHOWN = 16_000
/** Times before this only give the order of imported commands whose time is not known. */
const FIRST_REAL_TIME = 1_000_000 * MICROS_PER_SECOND

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400]
const AGES = [
  [365 * DAY, "y"],
  [30 * DAY, "mo"],
  [DAY, "d"],
  [HOUR, "h"],
  [MINUTE, "m"],
  [1, "s"],
] as const

const inLargestUnit = (seconds: number): string => {
  const [length, unit] = AGES.find(([least]) => seconds >= least) ?? [1, "s"]
  return `${Math.floor(Math.max(seconds, 0) / length)}${unit}`
}

const durationOf = (milliseconds: number | undefined): string => {
  if (milliseconds === undefined) return ""
  return milliseconds < 9950 ? `${(milliseconds / 1000).toFixed(1)}s` : inLargestUnit(Math.round(milliseconds / 1000))
}

const two = (number: number): string => (number < 10 ? `0${number}` : `${number}`)

const localTime = (time: number): string => {
  const date = new Date(time / MICROS_PER_MS)
  return `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())} ${two(date.getHours())}:${two(date.getMinutes())}`
}

const detailsOf = ({ cwd, time, status, count, host }: Entry, home: string | undefined): string => {
  const isAtHome = home !== undefined && `${cwd}/`.startsWith(`${home}/`)
  return [
    host,
    cwd && printable(isAtHome ? `~${cwd.slice(home.length)}` : cwd),
    time >= FIRST_REAL_TIME && localTime(time),
    status !== undefined && `exit ${status}`,
    plural(Math.max(1, Math.round(count)), "use"),
  ]
    .filter(Boolean)
    .join(" · ")
}

const inAscii = (json: string): string =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)

export const rowOf = (entry: Entry, { now, home, colour }: RowSettings): string => {
  const { text, time, status, durationMs } = entry
  const age = time < FIRST_REAL_TIME ? "" : inLargestUnit((now - time / MICROS_PER_MS) / 1000)
  const mark = !status ? " " : colour ? "\x1b[31m✗\x1b[m" : "✗"
  const columns = `${age.padEnd(6)}${durationOf(durationMs).padEnd(6)}${mark} `
  const details = detailsOf(entry, home)
  if (text.length <= MOST_SHOWN && printable(text) === text) return `${columns}\t${text}\t${details}`

  const cut = text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text
  const lines = cut.split("\n").map((line) => printable(line.replaceAll("\t", "  ")))
  const preview = lines.map((line) => line.replaceAll("\\", "\\\\").replace(/^ /, "\\0040")).join("\\n")
  const oneLine = lines.map((line) => line.trim()).join(" ↵ ")
  return [columns, oneLine, details, preview, inAscii(JSON.stringify(text))].join("\t")
}

/** The command in a row that fzf has given back. */
export const commandIn = (row: string): string | undefined => {
  const [, shown, , , exact] = row.split("\t")
  return exact ? (JSON.parse(exact) as string) : shown
}

/** The line above the rows. `scope` is for an fzf that cannot show it beside the count. */
export const headerOf = (enterRuns: boolean, scope?: string): string =>
  [enterRuns ? "Enter: run" : "Enter: edit", "Tab: edit", "Ctrl-R: where", "Ctrl-X: forget", scope && `· ${scope}`]
    .filter(Boolean)
    .join("   ")
