/** A command, folder or file, with what is known of its latest use. */
export interface Entry {
  readonly text: string
  /** Microseconds since 1970. */
  readonly time: number
  /** How often it was used. An imported rank may be a fraction. */
  readonly count: number
  readonly cwd?: string | undefined
  readonly status?: number | undefined
  readonly durationMs?: number | undefined
  /** The machine that it has come from, if that is another. */
  readonly host?: string | undefined
}

/** One use of an entry. Records with the same id, on any machine, tell of the same use. */
export interface Use extends Entry {
  readonly id: string
}

/** The shell or process that recorded a use, whose id is then `TIME-WRITER`. Empty for one that was imported. */
export const writerOf = (id: string): string => /^\d+-(.*)/.exec(id)?.[1] ?? ""

export const MICROS_PER_MS = 1000
export const MICROS_PER_SECOND = 1_000_000
/** Machines whose clocks differ by less than this keep each other's times. */
export const CLOCK_SLACK: number = 60 * MICROS_PER_SECOND

/** Oldest first. The id breaks ties, so that every machine arrives at the same order. */
export const byTime = (a: Use, b: Use): number => a.time - b.time || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0)

const greater = <A extends string | number | undefined>(a: A, b: A): A =>
  a === undefined || (b !== undefined && b > a) ? b : a

/** Two records of one use as one. Taking the greater of each field makes order and repetition irrelevant. */
export const mergeUses = (a: Use, b: Use): Use => ({
  id: a.id,
  text: greater(a.text, b.text),
  // A recorded use has two times only if it came from a clock that was ahead, and was given one on each arrival.
  time: (a.host ?? b.host) !== undefined && writerOf(a.id) !== "" ? Math.min(a.time, b.time) : greater(a.time, b.time),
  count: greater(a.count, b.count),
  cwd: greater(a.cwd, b.cwd),
  status: greater(a.status, b.status),
  durationMs: greater(a.durationMs, b.durationMs),
  ...(a.host !== undefined && b.host !== undefined && { host: greater(a.host, b.host) }),
})

/** What ranking needs of an entry. */
export type Frequency = Pick<Entry, "text" | "time" | "count">
