// A source that is put together from parts may overlap its destination harmlessly, as in `rsync -a a.txt b.txt`. So
// it is the plan that is checked: it may change nothing that is being copied, and copy nothing that it makes.
import { ancestorsOf, joinPath, ROOT } from "../model/path.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import { CHANGES } from "../plan/action.ts"
import type { PackedPlan } from "../plan/action-list.ts"
import { insideSource, type Root } from "./roots.ts"

/** The path from one real folder down to something, if it holds that. */
const pathDown = (outer: string, inner: string): string | undefined => {
  const start = outer === "/" ? outer : `${outer}/`
  return inner === outer ? ROOT : inner.startsWith(start) ? inner.slice(start.length) : undefined
}

const partsOnOneMachine = (source: Root, destination: Root) =>
  source.machine === destination.machine ? (source.composition?.parts ?? []) : []

export const copiesItself = (
  source: Root,
  destination: Root,
  scanned: ScannedTree,
  isHidden: (path: string) => boolean,
): string | undefined => {
  for (const { path, origin, depth } of partsOnOneMachine(source, destination)) {
    const down = depth === "all" ? pathDown(origin, destination.path) : undefined
    if (down === undefined || (down === ROOT && path === ROOT)) continue
    const inCopy = down === ROOT ? path : joinPath(path, down)
    const way = [inCopy, ...ancestorsOf(inCopy)].slice(0, down.split("/").length)
    const isBehindMount = down !== ROOT && way.some((each) => scanned.contents(each)?.listing.isPartial)
    if (!isBehindMount && !isHidden(inCopy)) return insideSource({ ...source, label: origin }, destination, inCopy)
  }
  return undefined
}

export const changesSource = (source: Root, destination: Root, { actions }: PackedPlan): string | undefined => {
  const [named, whole] = [new Set<string>(), new Set<string>()]
  for (const { origin, depth } of partsOnOneMachine(source, destination)) {
    const path = depth === "implied" ? undefined : pathDown(destination.path, origin)
    if (path !== undefined) (depth === "all" || depth === "one" ? whole : named).add(path)
  }
  const isSource = (path: string): boolean =>
    named.has(path) || [path, ...ancestorsOf(path)].some((each) => whole.has(each))
  for (const change of named.size + whole.size > 0 ? actions.ofKind(...CHANGES) : []) {
    const path = [change.path, ...(change.action === "move" ? [change.from] : [])].find(isSource)
    if (path !== undefined && change.reason !== "contents-changed") {
      return `${path} in ${destination.label} is a part of the source, and would be changed; choose a destination outside it`
    }
  }
  return undefined
}
