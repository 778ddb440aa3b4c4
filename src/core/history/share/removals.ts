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

/** What was removed before sharing began, and has not been used since, is not to come back from another machine. */
export const asShared = (state: HistoryState): HistoryState => {
  if (state.removalCounts) return state
  const removalCounts = new Map([...state.removed.keys()].map((key) => [key, 1]))
  if (removalCounts.size > 0) for (const { text } of state.uses) removalCounts.delete(fingerprint(text))
  return { ...state, removalCounts }
}
