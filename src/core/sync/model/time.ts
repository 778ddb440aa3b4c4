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
  /** Parts of a second are cut off first, as rsync does. */
  readonly inWholeSeconds?: boolean | undefined
}

/** The nearest time within the range. */
export const clampTime = (time: Time, { earliest, latest }: Precision): Time =>
  time[0] <= earliest ? [earliest, 0] : time[0] >= latest ? [latest, 0] : time

/** Negative if `a` is older, positive if it is newer, and 0 if they cannot be told apart. */
export const compareTimes = (a: Time, b: Time, precision: Precision): number => {
  const first = clampTime(a, precision)
  const second = clampTime(b, precision)
  const difference = (first[0] - second[0]) * SECOND + (precision.inWholeSeconds ? 0 : first[1] - second[1])
  return Math.abs(difference) < precision.resolution ? 0 : difference
}

/** The time that a trial gives a file: whatever a disk cuts off it shows as a difference. */
export const TRIAL_TIME: Time = [1_600_000_001, 999_999_999]

const RESOLUTIONS = [1, 100, 2000, 1e6, 1e7, SECOND, 2 * SECOND]

/** The resolution of a disk that shows this for `TRIAL_TIME`. Nothing, if it has not taken the time. */
export const resolutionShownBy = ([seconds, nanos]: Time): number | undefined => {
  const lost = (TRIAL_TIME[0] - seconds) * SECOND + (TRIAL_TIME[1] - nanos)
  // A disk that rounds up gives the next even second, whatever its resolution.
  return lost === -1 ? 2 * SECOND : RESOLUTIONS.find((resolution) => lost >= 0 && lost < resolution)
}

/** Whether `copy` may be the time `original` as tar, zip or another disk has cut it short. */
export const mayBeCutFrom = (copy: Time, original: Time): boolean =>
  copy[1] % 100 === 0 && (original[0] - copy[0]) * SECOND + (original[1] - copy[1]) < 2 * SECOND
