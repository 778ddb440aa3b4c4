/** Two numbers, because one cannot hold nanoseconds since 1970. `nanos` is from 0 to 999,999,999. */
export type Time = readonly [seconds: number, nanos: number]

export const SECOND = 1e9

/** How exactly times are kept. */
export interface Precision {
  /** Times fewer than this many nanoseconds apart cannot be told apart. */
  readonly resolution: number
  /** The range, in seconds since 1970. */
  readonly earliest: number
  readonly latest: number
}

/** The nearest time within the range. */
export const clampTime = (time: Time, { earliest, latest }: Precision): Time =>
  time[0] <= earliest ? [earliest, 0] : time[0] >= latest ? [latest, 0] : time

/** Negative if `a` is older, positive if it is newer, and 0 if they cannot be told apart. */
export const compareTimes = (a: Time, b: Time, precision: Precision): number => {
  const first = clampTime(a, precision)
  const second = clampTime(b, precision)
  const difference = (first[0] - second[0]) * SECOND + (first[1] - second[1])
  return Math.abs(difference) < precision.resolution ? 0 : difference
}
