import { textsOf } from "../../core/history/index/history.ts"
import { rankFolders } from "../../core/history/rank.ts"
import { choose, containsAll, type Extent, filtersUses, type UseFilter } from "../../core/history/select.ts"
import type { Entry } from "../../core/history/use.ts"
import { ifThere } from "./files.ts"
import type { Store } from "./layout.ts"
import { presence, realPath } from "./paths.ts"
import { fromHistory, withHistory } from "./read.ts"
import { loadSharing, ownName } from "./share/sharing.ts"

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

const filterOf = (store: Store, { cwd, host, ...options }: ListOptions): UseFilter => ({
  ...options,
  cwd: cwd && realPath(cwd),
  host: host && host === ownName(loadSharing(store)) ? "" : host,
})

/** The entries with all that is known of them, some at a time. */
export const listEntries = (store: Store, options: ListOptions): Iterable<ReadonlyArray<Entry>> => {
  const isWanted = wantedOf(store, options)
  return fromHistory(store, (history) =>
    choose(history.entries(filterOf(store, options)), ({ text }) => isWanted(text), options),
  )
}

/** Only their texts, which is quicker. */
export const listTexts = (store: Store, options: ListOptions): Iterable<ReadonlyArray<string>> =>
  fromHistory(store, (history) => {
    const pages = filtersUses(options) ? textsOf(history.entries(filterOf(store, options))) : history.texts()
    return choose(pages, wantedOf(store, options), options)
  })

/** The paths that match and are there, best first. */
export const queryPaths = (
  store: Store,
  words: ReadonlyArray<string>,
  { exclude, limit }: QueryOptions,
  now: number,
): ReadonlyArray<string> => {
  const excluded = exclude && ifThere(() => realPath(exclude))
  const bestLast = withHistory(store, (history) =>
    rankFolders(history.frequencies(), words, now, history.cwdsByText()).toReversed(),
  )
  const isWanted = (path: string): boolean => path !== excluded && presence(store.kind, path) === "there"
  return [...choose([() => bestLast], isWanted, { limit, reversed: true })].flat()
}
