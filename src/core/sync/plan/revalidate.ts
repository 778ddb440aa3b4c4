// A plan that was made earlier, or edited, is checked against the trees as they are now.
import { type Action, type Change, isChange, linksEarlier, skipped } from "./action.ts"
import type { ActionList } from "./action-list.ts"
import { outerFirst, parentOf, ROOT } from "../model/path.ts"
import { holds } from "../model/expected.ts"
import type { TreeView } from "../model/scanned-tree.ts"
import type { PlanInput } from "../model/plan-input.ts"

const whyStale = (change: Change, { source, destination }: PlanInput): string | undefined => {
  const { path, expect } = change
  // A leftover is nobody's file, and may have gone.
  if (expect.destination?.kind === "leftover") return undefined
  if (!holds(expect.source, source.at(path))) return "it has changed in the source"
  if (!holds(expect.destination, destination.at(path))) return "it has changed in the destination"
  const other = change.action === "move" ? change.from : change.action === "link" ? change.to : undefined
  // A file of an earlier copy is checked when its turn comes.
  if (other === undefined || expect.other === undefined || linksEarlier(change)) return undefined
  const isBack = change.action === "move" && source.at(other) !== undefined
  return isBack || !holds(expect.other, destination.at(other)) ? `${other} has changed` : undefined
}

/** The actions, with a skip for each whose `expect` no longer holds. */
export const withoutStale = (actions: ReadonlyArray<Action>, input: PlanInput): ReadonlyArray<Action> =>
  actions.map((action) => {
    const cause = isChange(action) ? whyStale(action, input) : undefined
    return cause === undefined ? action : skipped(action, "stale", `${cause} since the plan was made`)
  })

type Numbered = readonly [index: number, change: Change]

const byPath = ([, a]: Numbered, [, b]: Numbered): number => outerFirst(a.path, b.path)
const changesKind = ({ expect }: Change): boolean =>
  expect.destination !== null && expect.destination.kind !== expect.source?.kind

/** The actions, with a skip for each that needs another which is not among them. */
export const withoutOrphans = (actions: ActionList, destination: TreeView): ActionList => {
  const orphans = new Map<number, Action>()
  const leaveOut = ([index, change]: Numbered, why: string): unknown =>
    orphans.set(index, skipped(change, "dependency", why))
  const removed = destination.emptyPathSet()
  const created = new Map<string, Change["action"]>()

  const folderDeletes: Numbered[] = []
  for (const [index, change] of actions.entries("delete")) {
    if (change.expect.destination?.kind === "folder") folderDeletes.push([index, change])
    else removed.add(change.path)
  }
  folderDeletes.sort(byPath).reverse()
  // A folder can go once all that it holds has gone.
  const checkFolderDeletes = (): void => {
    for (const [index, change] of folderDeletes) {
      if (removed.has(change.path)) continue
      const held = destination.children(change.path)
      const [staying] = held?.find(([path]) => !removed.has(path)) ?? []
      if (held && staying === undefined) {
        removed.add(change.path)
        orphans.delete(index)
      } else leaveOut([index, change], `it holds ${staying ?? "something"}, which stays`)
    }
  }
  const obstacleTo = (change: Change): string | undefined => {
    const { path, expect } = change
    const folder = parentOf(path)
    const hasFolder = created.get(folder) === "mkdir" || destination.at(folder)?.kind === "folder"
    if (path !== ROOT && !hasFolder) return `its folder ${folder} is not made`
    if (changesKind(change) && !removed.has(path)) return `the ${expect.destination!.kind} in its place is not deleted`
    const lacksLeader = change.action === "link" && expect.other === undefined && !created.has(change.to)
    return lacksLeader ? `${change.to}, which it is a link to, is not copied` : undefined
  }
  const leaders = new Set(Array.from(actions.ofKind("link"), ({ to }) => to))
  const checkCreations = (creations: Iterable<Numbered>): void => {
    for (const [index, change] of creations) {
      const obstacle = obstacleTo(change)
      if (obstacle !== undefined) leaveOut([index, change], obstacle)
      else if (change.action === "mkdir" || leaders.has(change.path)) created.set(change.path, change.action)
      if (obstacle === undefined && change.action === "move") removed.add(change.from)
    }
  }

  checkFolderDeletes()
  // Each in its turn, after all that it may need. Files and symlinks, which may be millions, need no order.
  checkCreations([...actions.entries("mkdir", "move")].sort(byPath))
  checkCreations(actions.entries("copy", "symlink", "restore"))
  const links = [...actions.entries("link")]
  checkCreations(links.filter(([, link]) => linksEarlier(link)))
  checkCreations(links.filter(([, link]) => !linksEarlier(link)).sort(byPath))
  // Again, for the folders that moves have emptied.
  checkFolderDeletes()
  return actions.revised(orphans)
}
