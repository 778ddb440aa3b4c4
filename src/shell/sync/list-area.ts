// Lists a part of the source from the top down, so that each folder's ignore files are known before those below it.
import * as Effect from "effect/Effect"
import { nameOf, parentOf, ROOT } from "../../core/sync/model/path.ts"
import { type Area, isInTree, routesTo } from "../../core/sync/watch/area.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import type { TreeScan } from "./tree-scan.ts"

export interface AreaSettings {
  readonly area: Area
  /** Hears of each folder of the area's trees before it is listed, so that no change after the listing is missed. */
  readonly onEnter?: ((folder: string) => void) | undefined
}

/** On the way to the area only the next folder is looked at, unless it takes `allNames` to see that two collide. */
export const listArea = (
  scan: TreeScan,
  { area, onEnter }: AreaSettings,
  allNames: boolean,
): Effect.Effect<void, EndpointError> =>
  Effect.gen(function* () {
    const routes = routesTo(area)
    const through = (folder: string): Iterable<string> | undefined =>
      allNames || area.folders.has(folder) || isInTree(area, folder) ? undefined : routes.get(folder)
    const isWanted = (folder: string): boolean =>
      routes.get(parentOf(folder))?.has(nameOf(folder)) === true || isInTree(area, folder)
    for (let level: ReadonlyArray<string> = [ROOT]; level.length > 0; ) {
      for (const folder of level) if (isInTree(area, folder)) onEnter?.(folder)
      level = (yield* scan.level(level, through)).filter(isWanted)
    }
  })
