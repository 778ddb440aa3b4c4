// What a plan's actions do to the destination's folders and names.
import { type Action, CREATIONS } from "./action.ts"
import type { ActionList } from "./action-list.ts"
import { parentOf, ROOT } from "../model/path.ts"

/** The folders in which names come or go, which changes the folder's time and needs permission to write. */
export const alteredFolders = (actions: ActionList): ReadonlySet<string> => {
  const folders = new Set<string>()
  let previous: string | undefined
  for (const action of actions.ofKind("delete", ...CREATIONS)) {
    if (action.path === ROOT) continue
    // Neighbours in a plan mostly share their folder, and comparing is cheaper than hashing.
    const folder = parentOf(action.path)
    if (folder !== previous) folders.add((previous = folder))
    if (action.action === "move") folders.add(parentOf(action.from))
  }
  return folders
}

/** The altered folders that are there already. */
export const alteredOldFolders = (actions: ActionList): ReadonlyArray<string> => {
  const made = new Set(Array.from(actions.ofKind("mkdir"), ({ path }) => path))
  // In a first copy there are none, and that is the longest plan to go through.
  return made.has(ROOT) ? [] : [...alteredFolders(actions)].filter((path) => !made.has(path))
}

/** The actions, with `touches` at their end in place of any that the altered folders had. */
export const withFinalTouches = (
  actions: ActionList,
  altered: ReadonlySet<string>,
  touches: ReadonlyArray<Action>,
): ActionList => {
  const dropped = new Map<number, undefined>()
  for (const [index, { path }] of actions.entries("touch")) if (altered.has(path)) dropped.set(index, undefined)
  return actions.revised(dropped, touches)
}

export interface Deleted {
  readonly folders: ReadonlySet<string>
  /** The paths that are cleared for an entry of another kind. */
  readonly replaced: ReadonlySet<string>
}

/** The deletes that other actions have to reckon with. A plain file that just goes is not among them. */
export const deletedPaths = (actions: ActionList): Deleted => {
  const [folders, replaced] = [new Set<string>(), new Set<string>()]
  for (const { path, expect } of actions.ofKind("delete")) {
    if (expect.destination?.kind === "folder") folders.add(path)
    if (expect.source && expect.source.kind !== "excluded") replaced.add(path)
  }
  return { folders, replaced }
}
