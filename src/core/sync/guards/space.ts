import { formatBytes } from "../../text/units.ts"
import type { PackedPlan } from "../plan/action-list.ts"
import type { Entry } from "../model/entry.ts"
import type { RootInfo } from "../model/root-info.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { isLikeFat } from "../model/traits.ts"
import type { Run } from "../model/run.ts"
import { bytesHeld, oldestHolding } from "../undo/runs.ts"

/** A refusal, or the undo data that must be dropped to make room. */
export type Room = { readonly refusal: string } | { readonly drop: ReadonlyArray<Run> }

/** About what a line of the journal takes beside its path, for a path that exists and for one that does not. */
const JOURNAL_BYTES = { old: 260, new: 130 }

/** The most that the plan will have added to the disk at any moment: with undo, and without. */
const demand = (
  { actions }: PackedPlan,
  { source, destination, traits }: PlanInput,
  blockSize: number,
  freesLast: boolean,
) => {
  const hasHoles = traits.seeks && !isLikeFat(traits)
  const blocksOf = (entry: Entry | undefined): number => {
    if (entry?.kind !== "file") return 0
    return Math.ceil((hasHoles ? Math.min(entry.size, entry.allocated) : entry.size) / blockSize) * blockSize
  }
  let [written, freed, largestReplaced, journal] = [0, 0, 0, 0]
  for (const change of actions) {
    const { action, path, expect } = change
    if (action !== "skip") journal += path.length + JOURNAL_BYTES[expect.destination ? "old" : "new"]
    const old = expect.destination?.kind === "file" && (action === "copy" || action === "delete")
    const present = old ? destination.at(path) : undefined
    // A file with another hard link stays on the disk.
    const released = present?.kind === "file" && present.inode === undefined ? blocksOf(present) : 0
    freed += released
    if (action === "mkdir") written += blockSize
    if (change.action !== "copy") continue
    // Looking a file up costs time, and a small one cannot have holes.
    const size = expect.source?.kind === "file" ? expect.source.size : 0
    written +=
      size > 16 * blockSize && !change.fillsHoles ? blocksOf(source.at(path)) : Math.ceil(size / blockSize) * blockSize
    largestReplaced = Math.max(largestReplaced, released)
  }
  // The run's folder and the one above it take a block each.
  const undoData = journal === 0 ? 0 : (Math.ceil(journal / blockSize) + 2) * blockSize
  return { withUndo: written + undoData, withoutUndo: freesLast ? written : written - freed + largestReplaced }
}

export const roomFor = (
  plan: PackedPlan,
  input: PlanInput,
  { space, runs }: RootInfo,
  keepsUndo: boolean,
  freesLast: boolean,
): Room => {
  if (!space) return { drop: [] }
  const { withUndo, withoutUndo } = demand(plan, input, space.blockSize, freesLast)
  const needed = keepsUndo ? withUndo : withoutUndo
  const available = space.free + bytesHeld(oldestHolding(runs, Infinity))
  if (needed <= available) return { drop: oldestHolding(runs, needed - space.free) }
  const remedy =
    keepsUndo && withoutUndo <= available
      ? "it fits with --no-undo, which keeps nothing that is replaced or deleted"
      : "free some space, or try anyway with --no-space-check"
  return { refusal: `${formatBytes(needed)} is to be written, but only ${formatBytes(available)} is free; ${remedy}` }
}
