import { dedupe } from "../../core/history/dedupe.ts"
import { rankFolders } from "../../core/history/rank.ts"
import { containsAll, filtersUses, newestFirst, passes, type UseFilter } from "../../core/history/select.ts"
import type { Entry } from "../../core/history/use.ts"
import { ifThere } from "./files.ts"
import type { Store } from "./layout.ts"
import { presence, realPath } from "./paths.ts"
import { loadEntries, loadLedger, loadTexts } from "./read.ts"

export interface ListOptions extends UseFilter {
  /** Only entries that contain them all. Case matters only if one has a capital. */
  readonly words?: ReadonlyArray<string> | undefined
  /** Only the newest so many. */
  readonly limit?: number | undefined
  /** Newest first. */
  readonly reversed?: boolean | undefined
  /** Also the folders and files that are gone. */
  readonly all?: boolean | undefined
}

export interface QueryOptions {
  readonly exclude?: string | undefined
  readonly limit?: number | undefined
}

const select = <A>(
  { kind }: Store,
  items: ReadonlyArray<A>,
  textOf: (item: A) => string,
  options: ListOptions,
): A[] => {
  const matches = containsAll(options.words ?? [])
  const isWanted = (text: string): boolean => matches(text) && (options.all || presence(kind, text) === "there")
  const chosen = newestFirst(items, (item) => isWanted(textOf(item)), options.limit ?? Infinity)
  return options.reversed ? chosen : chosen.reverse()
}

/** The entries with all that is known of them, which takes reading every use. */
export const listEntries = (store: Store, options: ListOptions): ReadonlyArray<Entry> => {
  const filter = { ...options, cwd: options.cwd && realPath(options.cwd) }
  return select(store, dedupe(loadLedger(store).uses.filter(passes(filter))), ({ text }) => text, options)
}

/** The texts of `listEntries`, from the index where that can tell. */
export const listTexts = (store: Store, options: ListOptions): ReadonlyArray<string> =>
  filtersUses(options)
    ? listEntries(store, options).map(({ text }) => text)
    : select(store, loadTexts(store), (text) => text, options)

/** The paths that match and are there, best first. */
export const queryPaths = (
  store: Store,
  words: ReadonlyArray<string>,
  { exclude, limit = Infinity }: QueryOptions,
  now: number,
): ReadonlyArray<string> => {
  const excluded = exclude && ifThere(() => realPath(exclude))
  const bestLast = rankFolders(loadEntries(store), words, now).toReversed()
  return newestFirst(bestLast, (path) => path !== excluded && presence(store.kind, path) === "there", limit)
}
