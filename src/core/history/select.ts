// Which uses and entries a list shows.
import { MICROS_PER_MS, type Use } from "./use.ts"

/** Conditions on single uses. Asking for both outcomes gives every command that has ended. */
export interface UseFilter {
  readonly cwd?: string | undefined
  readonly succeeded?: boolean | undefined
  readonly failed?: boolean | undefined
  /** Milliseconds since 1970. */
  readonly since?: number | undefined
}

export const filtersUses = ({ cwd, succeeded, failed, since }: UseFilter): boolean =>
  Boolean(succeeded || failed) || cwd !== undefined || since !== undefined

export const passes =
  ({ cwd, succeeded, failed, since }: UseFilter) =>
  (use: Use): boolean =>
    (cwd === undefined || use.cwd === cwd) &&
    (since === undefined || use.time >= since * MICROS_PER_MS) &&
    (!(succeeded || failed) || (use.status !== undefined && Boolean(use.status === 0 ? succeeded : failed)))

/** Whether a text contains all the words. Case matters only if one of them has a capital. */
export const containsAll = (words: ReadonlyArray<string>): ((text: string) => boolean) => {
  const ignoresCase = words.length > 0 && words.every((word) => word === word.toLowerCase())
  return (text) => {
    const folded = ignoresCase ? text.toLowerCase() : text
    return words.every((word) => folded.includes(word))
  }
}

/** The last `limit` items that are wanted, last first. `wanted` may be costly: it is asked no more than needed. */
export const newestFirst = <A>(items: ReadonlyArray<A>, wanted: (item: A) => boolean, limit: number): A[] => {
  const taken: A[] = []
  for (let at = items.length - 1; at >= 0 && taken.length < limit; at--) if (wanted(items[at]!)) taken.push(items[at]!)
  return taken
}
