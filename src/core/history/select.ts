// Which uses and entries a list shows.
import { MICROS_PER_MS, type Use, writerOf } from "./use.ts"

/** Conditions on single uses. Asking for both outcomes gives every command that has ended. */
export interface UseFilter {
  readonly cwd?: string | undefined
  /** In this folder, or below it. */
  readonly within?: string | undefined
  /** See `writerOf`. */
  readonly writer?: string | undefined
  /** The machine that it has come from. Empty for this one. */
  readonly host?: string | undefined
  readonly succeeded?: boolean | undefined
  readonly failed?: boolean | undefined
  /** Milliseconds since 1970. */
  readonly since?: number | undefined
}

export const filtersUses = ({ cwd, within, writer, host, succeeded, failed, since }: UseFilter): boolean =>
  Boolean(succeeded || failed) || [cwd, within, writer, host, since].some((condition) => condition !== undefined)

export const inFolder =
  ({ cwd, within }: UseFilter) =>
  (folder: string = ""): boolean =>
    (cwd === undefined || folder === cwd) &&
    (within === undefined || (folder !== "" && `${folder}/`.startsWith(within.replace(/\/?$/, "/"))))

export const passes = (filter: UseFilter): ((use: Pick<Use, "id" | "time" | "cwd" | "status" | "host">) => boolean) => {
  const { writer, host, succeeded, failed, since } = filter
  const isInFolder = inFolder(filter)
  return (use) =>
    isInFolder(use.cwd) &&
    (writer === undefined || writerOf(use.id) === writer) &&
    (host === undefined || (use.host ?? "") === host) &&
    (since === undefined || use.time >= since * MICROS_PER_MS) &&
    (!(succeeded || failed) || (use.status !== undefined && Boolean(use.status === 0 ? succeeded : failed)))
}

/** Whether a text contains all the words. Case matters only if one of them has a capital. */
export const containsAll = (words: ReadonlyArray<string>): ((text: string) => boolean) => {
  if (words.length === 0) return () => true
  const ignoresCase = words.every((word) => word === word.toLowerCase())
  return (text) => {
    const folded = ignoresCase ? text.toLowerCase() : text
    return words.every((word) => folded.includes(word))
  }
}

/** A long list, oldest first, whose parts are made only when asked for and need not be in memory together. */
export type Pages<A> = ReadonlyArray<() => ReadonlyArray<A>>

export interface Extent {
  /** Only the newest so many. */
  readonly limit?: number | undefined
  /** Newest first. */
  readonly reversed?: boolean | undefined
}

function* newestFirst<A>(pages: Pages<A>, wanted: (item: A) => boolean, limit: number): Generator<A[]> {
  for (let left = limit, page = pages.length - 1; left > 0 && page >= 0; page--) {
    const items = pages[page]!()
    const taken: A[] = []
    for (let at = items.length - 1; at >= 0 && taken.length < left; at--) if (wanted(items[at]!)) taken.push(items[at]!)
    left -= taken.length
    yield taken
  }
}

/** The wanted items, some at a time. `wanted` may be costly: it is asked no more than the limit needs. */
export function* choose<A>(pages: Pages<A>, wanted: (item: A) => boolean, { limit, reversed }: Extent): Generator<A[]> {
  if (reversed) yield* newestFirst(pages, wanted, limit ?? Infinity)
  else if (limit === undefined) for (const page of pages) yield page().filter(wanted)
  else yield [...newestFirst(pages, wanted, limit)].flat().reverse()
}
