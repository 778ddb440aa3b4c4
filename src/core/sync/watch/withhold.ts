// What a round makes of the planner's plan.
import type { Entry } from "../model/entry.ts"
import type { SyncOptions } from "../model/options.ts"
import { parentOf } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import { type Action, CHANGES, type Change, skipped } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import { withoutOrphans } from "../plan/revalidate.ts"

export interface Trimmed {
  readonly actions: ActionList
  /** The paths of all that was taken out. */
  readonly withheld: ReadonlySet<string>
}

/** The plan without some changes, and without all that depends on those. */
export const without = (actions: ActionList, tree: ScannedTree, isWithheld: (change: Change) => boolean): Trimmed => {
  const marked = new Map<number, Action>()
  for (const [index, change] of actions.entries(...CHANGES)) {
    if (isWithheld(change)) marked.set(index, skipped(change, "stale"))
  }
  if (marked.size === 0) return { actions, withheld: new Set() }
  const [dropped, withheld] = [new Map<number, undefined>(), new Set<string>()]
  for (const [index, { path }] of withoutOrphans(actions.revised(marked), tree).entries("skip")) {
    if (actions.at(index).action === "skip") continue
    dropped.set(index, undefined)
    withheld.add(path)
  }
  // Their folders get their times in the round that does the rest.
  const unfinished = new Set([...withheld].map(parentOf))
  for (const [index, { path }] of actions.entries("touch")) if (unfinished.has(path)) dropped.set(index, undefined)
  return { actions: actions.revised(dropped), withheld }
}

const isLinked = (entry: Entry | undefined): boolean => entry?.kind === "file" && entry.inode !== undefined

/** A hard link's other names may be anywhere, and change with it without an event of their own. */
export const touchesHardLinks = (
  actions: ActionList,
  { source, destination }: PlanInput,
  options: SyncOptions,
): boolean => {
  for (const { path } of actions.ofKind(...CHANGES)) {
    if (isLinked(source.at(path)) || (!options.linkDest && isLinked(destination.at(path)))) return true
  }
  return false
}
