import { dedupe } from "../../core/history/dedupe.ts"
import { rankFolders } from "../../core/history/rank.ts"
import { choose, containsAll, type Extent, filtersUses, passes, type UseFilter } from "../../core/history/select.ts"
import type { Entry } from "../../core/history/use.ts"
import { ifThere } from "./files.ts"
import type { Store } from "./layout.ts"
import { presence, realPath } from "./paths.ts"
import { loadEntries, loadLedger, loadTexts } from "./read.ts"

export interface ListOptions extends UseFilter, Extent {
  /** Only entries that contain them all. Case matters only if one has a capital. */
  readonly words?: ReadonlyArray<string> | undefined
  /** Also the folders and files that are gone. */
  readonly all?: boolean | undefined
}

export interface QueryOptions {
  readonly exclude?: string | undefined
  readonly limit?: number | undefined
}

const wantedOf = ({ kind }: Store, { words = [], all }: ListOptions): ((text: string) => boolean) => {
  const matches = containsAll(words)
  return all || !kind.onDisk ? matches : (path) => matches(path) && presence(kind, path) === "there"
}

/** The entries with all that is known of them, which takes reading every use. */
export const listEntries = (store: Store, options: ListOptions): ReadonlyArray<Entry> => {
  const uses = loadLedger(store).uses.filter(passes({ ...options, cwd: options.cwd && realPath(options.cwd) }))
  const isWanted = wantedOf(store, options)
  return [...choose([() => dedupe(uses)], ({ text }) => isWanted(text), options)].flat()
}

/** The texts of `listEntries`, some at a time, and from the index where that can tell. */
export const listTexts = (store: Store, options: ListOptions): Iterable<ReadonlyArray<string>> =>
  filtersUses(options)
    ? [listEntries(store, options).map(({ text }) => text)]
    : choose(loadTexts(store), wantedOf(store, options), options)

/** The paths that match and are there, best first. */
export const queryPaths = (
  store: Store,
  words: ReadonlyArray<string>,
  { exclude, limit }: QueryOptions,
  now: number,
): ReadonlyArray<string> => {
  const excluded = exclude && ifThere(() => realPath(exclude))
  const bestLast = rankFolders(loadEntries(store), words, now).toReversed()
  const isWanted = (path: string): boolean => path !== excluded && presence(store.kind, path) === "there"
  return [...choose([() => bestLast], isWanted, { limit, reversed: true })].flat()
}
