import { type Action, skipped } from "../plan/action.ts"
import { type Entry, isExamined } from "../model/entry.ts"
import { belongsToDisk } from "../model/names.ts"
import { UNDO_FOLDER } from "../model/own-names.ts"
import { PackedList } from "../packed/list.ts"
import { nameOf } from "../model/path.ts"
import { expectedOf } from "../model/expected.ts"
import type { Context } from "./context.ts"

export interface Removal {
  /** Contents first, then their folder. */
  readonly actions: PackedList<Action>
  /** Whether nothing is left at the path. */
  readonly complete: boolean
}

interface Visit {
  readonly path: string
  readonly found: Entry
  /** Those that are still to be visited, the next one last. */
  readonly children: Array<readonly [path: string, entry: Entry]>
  stays: boolean
  holdsUndo: boolean
}

/**
 * Deletes what it may at and below a path. What is excluded, unreadable, hyla's own or a mount point stays, and so do
 * the folders above it.
 */
export const removal = (
  top: string,
  entry: Entry,
  source: Entry | undefined,
  { destination, mountPoints, choice }: Context,
): Removal => {
  const actions = new PackedList<Action>()
  const open = (path: string, found: Entry): Visit => {
    const children = found.kind === "folder" ? destination.children(path) : []
    const isOwn = ([inner]: readonly [string, Entry]): boolean =>
      !mountPoints.has(path) || !belongsToDisk(nameOf(inner), true)
    const stays = !children || (!isExamined(found) && found.kind !== "leftover") || mountPoints.has(path)
    return { path, found, children: children?.filter(isOwn).reverse() ?? [], stays, holdsUndo: false }
  }
  const actionFor = ({ path, found, stays, holdsUndo }: Visit): Action | undefined => {
    const at = { path, expect: { source: path === top ? expectedOf(source) : null, destination: expectedOf(found) } }
    if (found.kind === "excluded") return skipped(at, "excluded")
    if (found.kind === "unreadable") return skipped(at, "unreadable", `in the destination: ${found.cause}`)
    if (mountPoints.has(path)) return skipped(at, "mount-point")
    if (holdsUndo) return skipped(at, "holds-undo")
    const reason = found.kind === "leftover" ? "leftover" : "extraneous"
    return stays ? undefined : { action: "delete", ...at, reason, attributes: {} }
  }
  // With a stack, not recursion, since a tree may be thousands of levels deep.
  for (const stack = [open(top, entry)]; ; ) {
    const child = stack.at(-1)!.children.pop()
    if (child) {
      stack.push(open(child[0], choice.protects(...child, true) ? { kind: "excluded" } : child[1]))
      continue
    }
    const [done, above] = [stack.pop()!, stack.at(-1)]
    const action = actionFor(done)
    if (action) actions.push(action)
    if (!above) return { actions, complete: !done.stays }
    above.stays ||= done.stays
    above.holdsUndo ||= nameOf(done.path) === UNDO_FOLDER
  }
}
