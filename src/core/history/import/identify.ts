// An imported use gets an id made from what it says. So the same file, or one that has grown, gives the same ids.
import { fingerprint } from "../fingerprint.ts"
import { MICROS_PER_SECOND, type Use } from "../use.ts"
import type { Found } from "./format.ts"
import type { Batch } from "./formats.ts"

/** A use whose time is not known gets one in the first days of 1970, which keeps its order and makes it old. */
export const isUndated = ({ time }: Use): boolean => time < 1_000_000 * MICROS_PER_SECOND

export const isImported = ({ id }: Use): boolean => id.startsWith("i")

/** An entry of a file as a use. `occurrence` says which of several identical entries it is. */
interface Identified {
  readonly found: Found
  readonly use: Use
  readonly occurrence: number
}

/** The entries as uses with distinct ids. Undated ones follow the time `undatedUpTo`. */
export function* identify({ format, found: all }: Batch, undatedUpTo: number): Generator<Identified> {
  let second: number | undefined
  let clock = undatedUpTo
  let occurrences = new Map<string, number>()

  for (const found of all.toSorted((a, b) => (a.time ?? 0) - (b.time ?? 0))) {
    const { text, time, count = 1, cwd, status, durationMs } = found
    // Entries of the same second, and undated ones, keep their order a microsecond apart.
    clock = time !== undefined && (time !== second || found.id) ? time : clock + 1
    if (time !== second && format.holds !== "totals") occurrences = new Map()
    second = time
    const occurrence = (occurrences.get(text) ?? 0) + 1
    occurrences.set(text, occurrence)
    const when = format.holds === "totals" ? "total" : (time ?? "")
    const id = found.id ?? `i${fingerprint(`${when}\t${text}`)}${occurrence === 1 ? "" : `-${occurrence}`}`
    yield { found, occurrence, use: { id, text, time: clock, count, cwd, status, durationMs } }
  }
}
