// The uses of a machine whose clock is ahead would stay on top of every list, so they are moved back as they arrive.
// All times are in microseconds.
import { CLOCK_SLACK, MICROS_PER_SECOND, type Use } from "../use.ts"

const DAY = 86_400 * MICROS_PER_SECOND

/** `writtenAt` is the latest that the writer's clock is known to have shown. One distance for all keeps their order. */
export const timeHere = (time: number, writtenAt: number, now: number): number => {
  const lead = writtenAt - now
  if (lead <= CLOCK_SLACK) return time > now + CLOCK_SLACK ? now : time
  // Earlier times may be from before the clock went wrong.
  const isAffected = time > (lead > DAY ? now : now - DAY)
  return isAffected ? Math.max(Math.min(time - lead, now), 0) : time
}

/** By machine: the first and the last of its own times that were moved. */
export type Moved = Readonly<Record<string, readonly [first: number, last: number]>>

export const mayHaveMoved = (moved: Moved, { host = "", time }: Use): boolean => {
  const [first, last] = Object.hasOwn(moved, host) ? moved[host]! : [Infinity, 0]
  return first <= time && time <= last
}

export const withMoved = (moved: Moved, { host = "", time }: Use): Moved => {
  const [first, last] = Object.hasOwn(moved, host) ? moved[host]! : [time, time]
  return { ...moved, [host]: [Math.min(first, time), Math.max(last, time)] }
}
