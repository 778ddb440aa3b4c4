import { ancestorsOf, nameOf, parentOf, ROOT } from "../model/path.ts"

/** Where a round looks. */
export interface Area {
  /** At the entries of these. */
  readonly folders: ReadonlySet<string>
  /** At everything below these. A path that is no folder does no harm. */
  readonly trees: ReadonlySet<string>
}

export const EVERYWHERE: Area = { folders: new Set(), trees: new Set([ROOT]) }

export const isEverywhere = ({ trees }: Area): boolean => trees.has(ROOT)

export const isInTree = ({ trees }: Area, path: string): boolean =>
  trees.has(path) || (trees.size > 0 && [...ancestorsOf(path)].some((folder) => trees.has(folder)))

export const withTrees = ({ folders, trees }: Area, more: ReadonlyArray<string>): Area => ({
  folders: new Set([...folders, ...more.map(parentOf)]),
  trees: new Set([...trees, ...more]),
})

/** For each folder that leads to the area, the names in it that do. */
export const routesTo = ({ folders, trees }: Area): ReadonlyMap<string, ReadonlySet<string>> => {
  const routes = new Map<string, Set<string>>()
  for (let path of [...folders, ...trees]) {
    for (; path !== ROOT && !routes.get(parentOf(path))?.has(nameOf(path)); path = parentOf(path)) {
      routes.set(parentOf(path), (routes.get(parentOf(path)) ?? new Set<string>()).add(nameOf(path)))
    }
  }
  return routes
}
