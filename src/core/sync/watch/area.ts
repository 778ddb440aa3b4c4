import { ancestorsOf, joinPath, nameOf, parentOf, ROOT } from "../model/path.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"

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

/**
 * A wider area, if the listing of this one cannot be planned by itself: the way to it ends early in the source, or the
 * destination lacks a folder of which not all was listed. Without `destination`, no folder is to be made.
 */
export const widened = (area: Area, source: ScannedTree, destination: ScannedTree | undefined): Area | undefined => {
  const deadEnds = [...routesTo(area)].flatMap(([folder, names]) =>
    source.contents(folder)?.listing.isPartial &&
    !area.folders.has(folder) &&
    [...names].some((name) => !source.at(joinPath(folder, name)))
      ? folder
      : [],
  )
  const missing = (destination ? [ROOT, ...source.pathsOf("folder")] : []).filter((path) => {
    const { kind } = destination!.at(path) ?? {}
    return kind !== "folder" && kind !== "unreadable" && !isInTree(area, path)
  })
  if (deadEnds.length + missing.length === 0) return undefined
  return {
    folders: new Set([...area.folders, ...deadEnds, ...missing.map(parentOf)]),
    trees: new Set([...area.trees, ...missing]),
  }
}
