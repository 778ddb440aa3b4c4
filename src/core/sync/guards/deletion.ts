import { formatCount, plural } from "../../text/units.ts"
import type { PackedPlan } from "../plan/action-list.ts"
import type { SyncOptions } from "../model/options.ts"
import type { PlanInput } from "../model/plan-input.ts"

const ALWAYS_ALLOWED = 20

export interface Deletion {
  /** In files, as is the destination's `total`. */
  readonly count: number
  readonly total: number
  /** The source holds no file. */
  readonly leavesNothing: boolean
}

export const isMassDeletion = (
  { count, total, leavesNothing }: Deletion,
  maxDelete: SyncOptions["maxDelete"],
): boolean => {
  if (count === 0 || maxDelete === "all") return false
  return maxDelete === undefined ? leavesNothing || (count > ALWAYS_ALLOWED && count > total / 2) : count > maxDelete
}

/** Refuses a plan that deletes so much that the source is probably the wrong one. Folders and moves do not count. */
export const massDeletion = (
  { actions }: PackedPlan,
  input: PlanInput,
  { maxDelete }: SyncOptions,
): string | undefined => {
  let count = 0
  for (const { expect } of actions.ofKind("delete")) {
    if (expect.destination?.kind !== "folder" && expect.destination?.kind !== "leftover") count++
  }
  if (count === 0 || maxDelete === "all") return undefined
  const [total, leavesNothing] = [input.destination.countFiles(), input.source.countFiles() === 0]
  if (!isMassDeletion({ count, total, leavesNothing }, maxDelete)) return undefined
  const files = plural(count, "file")
  const wayPast = `if that is meant, add --max-delete ${count}`
  if (maxDelete !== undefined) return `${files} would be deleted, over the limit of ${maxDelete}; ${wayPast}`
  return leavesNothing
    ? `the source holds no file, so ${files} would be deleted; is its disk mounted, and are SRC and DEST in that order? ${wayPast}`
    : `${formatCount(count)} of the destination's ${plural(total, "file")} would be deleted; are SRC and DEST the right ones, in that order? ${wayPast}`
}
