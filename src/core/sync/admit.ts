// A plan that was made earlier, or edited, is checked against the trees as they are now.
import { type Action, type Change, isChange, isCreation, skipped } from "./action.ts"
import { outerFirst, parentOf, ROOT } from "./path.ts"
import { holds } from "./seen.ts"
import type { Snapshot } from "./snapshot.ts"
import type { Survey } from "./survey.ts"

const whyStale = (change: Change, { source, destination }: Survey): string | undefined => {
  const { path, expect } = change
  // A leftover is nobody's file, and may have gone.
  if (expect.destination?.kind === "leftover") return undefined
  if (!holds(expect.source, source.at(path))) return "it has changed in the source"
  if (!holds(expect.destination, destination.at(path))) return "it has changed in the destination"
  const other = change.action === "move" ? change.from : change.action === "link" ? change.to : undefined
  if (other === undefined || expect.other === undefined) return undefined
  const isBack = change.action === "move" && source.at(other) !== undefined
  return isBack || !holds(expect.other, destination.at(other)) ? `${other} has changed` : undefined
}

/** The actions, with a skip for each whose `expect` no longer holds. */
export const withoutStale = (actions: ReadonlyArray<Action>, survey: Survey): ReadonlyArray<Action> =>
  actions.map((action) => {
    const cause = isChange(action) ? whyStale(action, survey) : undefined
    return cause === undefined ? action : skipped(action, "stale", `${cause} since the plan was made`)
  })

/** The actions, with a skip for each that needs another which is not among them. */
export const withoutOrphans = (actions: ReadonlyArray<Action>, destination: Snapshot): ReadonlyArray<Action> => {
  const changes = actions.filter(isChange).sort((a, b) => outerFirst(a.path, b.path))
  const orphans = new Map<Action, string>()
  const removed = new Set<string>()
  const created = new Map<string, Change["action"]>()

  // A folder can go once all that it holds has gone.
  const admitDeletes = (): void => {
    for (const change of changes.toReversed()) {
      if (change.action !== "delete") continue
      const held = change.expect.destination?.kind === "folder" ? destination.children(change.path) : []
      const [staying] = held?.find(([path]) => !removed.has(path)) ?? []
      if (held && staying === undefined) {
        removed.add(change.path)
        orphans.delete(change)
      } else orphans.set(change, `it holds ${staying ?? "something"}, which stays`)
    }
  }
  const obstacleTo = (change: Change): string | undefined => {
    const { path, expect } = change
    const folder = parentOf(path)
    const hasFolder = created.get(folder) === "mkdir" || destination.at(folder)?.kind === "folder"
    if (path !== ROOT && !hasFolder) return `its folder ${folder} is not made`
    if (expect.destination && expect.destination.kind !== expect.source?.kind && !removed.has(path)) {
      return `the ${expect.destination.kind} in its place is not deleted`
    }
    const lacksLeader = change.action === "link" && expect.other === undefined && !created.has(change.to)
    return lacksLeader ? `${change.to}, which it is a link to, is not copied` : undefined
  }

  admitDeletes()
  const creations = changes.filter(isCreation)
  const isLink = ({ action }: Change): number => Number(action === "link")
  for (const change of creations.sort((a, b) => isLink(a) - isLink(b))) {
    const obstacle = obstacleTo(change)
    if (obstacle !== undefined) orphans.set(change, obstacle)
    else created.set(change.path, change.action)
    if (obstacle === undefined && change.action === "move") removed.add(change.from)
  }
  // Again, for the folders that moves have emptied.
  admitDeletes()
  return actions.map((action) => (orphans.has(action) ? skipped(action, "dependency", orphans.get(action)) : action))
}
