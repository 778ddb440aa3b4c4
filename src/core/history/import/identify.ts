// An imported use gets an id made from what it says. So the same file, or one that has grown, gives the same ids.
import { fingerprint } from "../fingerprint.ts"
import { MICROS_PER_SECOND, type Use } from "../use.ts"
import type { Format, Found } from "./format.ts"

/** A use whose time is not known gets one in the first days of 1970, which keeps its order and makes it old. */
export const isUndated = ({ time }: Use): boolean => time < 1_000_000 * MICROS_PER_SECOND

export const isImported = ({ id }: Use): boolean => id.startsWith("i")

/**
 * A function that makes a use of each entry of a file in turn, and says which of several identical ones it is.
 * Undated ones follow the time `undatedUpTo`.
 */
export const identifier = (format: Format, undatedUpTo: number): ((found: Found) => [use: Use, occurrence: number]) => {
  const occurrences = new Map<string, number>()
  let stamp: number | undefined
  let clock = undatedUpTo

  return ({ id, text, time, count = 1, cwd, status, durationMs }) => {
    // Entries of the same second, and undated ones, keep their order a microsecond apart.
    clock = time === undefined || (time === stamp && id === undefined) ? clock + 1 : time
    stamp = time ?? stamp
    const base = id ?? `i${fingerprint(`${format.holds === "totals" ? "total" : (time ?? "")}\t${text}`)}`
    const occurrence = id === undefined ? (occurrences.get(base) ?? 0) + 1 : 1
    if (id === undefined) occurrences.set(base, occurrence)
    const unique = occurrence === 1 ? base : `${base}-${occurrence}`
    return [{ id: unique, text, time: clock, count, cwd, status, durationMs }, occurrence]
  }
}
