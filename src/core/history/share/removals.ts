// Removal between machines uses no clock. Each text has a count of its removals, and each use travels with the count that
// its machine knew. A use with a lower count than the highest known is from before a removal, and goes.
import { fingerprint } from "../fingerprint.ts"
import type { HistoryState } from "../state.ts"
import type { Use } from "../use.ts"

/** By the fingerprint of a text, or by `folderKey`. What is missing has never been removed. */
export type RemovalCounts = ReadonlyMap<string, number>

/** `remove --matching` also takes folders off commands. */
export const folderKey = (cwd: string): string => fingerprint(`\0${cwd}`)

export const keysOf = ({ text, cwd }: Use): ReadonlyArray<string> =>
  cwd === undefined ? [fingerprint(text)] : [fingerprint(text), folderKey(cwd)]

/** Those of the counts that are higher than the `known`. */
export const beyond = (counts: Iterable<readonly [string, number]>, known: RemovalCounts): RemovalCounts => {
  const higher = new Map<string, number>()
  for (const [key, count] of counts) if (count > (higher.get(key) ?? known.get(key) ?? 0)) higher.set(key, count)
  return higher
}

/** What is left of a use after these removals. */
export const surviving = (use: Use, removals: RemovalCounts): Use | undefined => {
  if (removals.size === 0) return use
  if (removals.has(fingerprint(use.text))) return undefined
  return use.cwd !== undefined && removals.has(folderKey(use.cwd)) ? { ...use, cwd: undefined } : use
}

/** The state after removals that other machines have made. `now` is in microseconds. */
export const withRemovals = (state: HistoryState, counts: RemovalCounts, now: number): HistoryState => {
  const known = state.removalCounts ?? new Map<string, number>()
  const news = beyond(counts, known)
  return {
    ...state,
    uses: state.uses.flatMap((use) => surviving(use, news) ?? []),
    removed: new Map([...state.removed, ...[...news.keys()].map((key) => [key, now] as const)]),
    removalCounts: new Map([...known, ...news]),
  }
}

/** The keys that a history which begins to be shared has removed, or would lose to the `counts` of the place. */
export const atStake = ({ removed, uses }: HistoryState, counts: RemovalCounts): ReadonlySet<string> =>
  new Set([
    ...removed.keys(),
    ...(counts.size > 0 ? uses.flatMap((use) => keysOf(use).filter((key) => counts.has(key))) : []),
  ])

/**
 * A history as it begins to be shared. Neither side's old removals are to erase what is plainly in use: `lastUses` says
 * when each key was last used in the place, and `counts` are the place's.
 */
export const asShared = (
  state: HistoryState,
  counts: RemovalCounts,
  lastUses: ReadonlyMap<string, number>,
): HistoryState => {
  const unusedThere = [...state.removed].filter(([key, time]) => time >= (lastUses.get(key) ?? 0))
  const removalCounts = new Map(unusedThere.map(([key]) => [key, 1]))
  if (removalCounts.size > 0) for (const { text } of state.uses) removalCounts.delete(fingerprint(text))
  const removed = new Map(state.removed)
  for (const [key, count] of counts) {
    if (!lastUses.has(key)) continue
    removalCounts.set(key, count)
    // A count is stored with a time, and this one keeps no import out.
    removed.set(key, removed.get(key) ?? 0)
  }
  return { ...state, removed, removalCounts }
}
