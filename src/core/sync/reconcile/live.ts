// A file may change between the scan and its turn to be copied. The table is then asked again, for that file alone.
import type { Change } from "../plan/action.ts"
import type { File } from "../model/entry.ts"
import type { SyncOptions } from "../model/options.ts"
import { nameOf, parentOf } from "../model/path.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { NO_ANSWERS } from "./answers.ts"
import { decide } from "./decide.ts"
import { contextFor } from "./draft.ts"

/** The copy that takes the place of a planned copy or link, now that the source has `file`. Nothing, if it is no copy. */
export const copyOfChanged = (
  planned: Change,
  file: File,
  input: PlanInput,
  options: SyncOptions,
): Change | undefined => {
  const { path, expect } = planned
  // Anything else that stood there has been deleted by now.
  const destination = expect.destination?.kind === "file" ? input.destination.at(path) : undefined
  // The file has just been written to, so it counts as different even where its size and time would hide that.
  const context = contextFor(
    { ...input, earlier: undefined },
    { ...options, checksum: true },
    { ...NO_ANSWERS, equal: new Map([[path, false]]) },
  )
  const [action] = decide({ path, source: file, destination }, context).actions
  return action?.action === "copy" ? { ...action, expect: { ...expect, source: action.expect.source } } : undefined
}

const MOST_ROTATED = 3

/** The newest files beside a log that are named after it, and are long enough to hold its old copy. */
export const rotatedCopies = (path: string, oldSize: number, source: ScannedTree): ReadonlyArray<string> => {
  const stem = nameOf(path).replace(/(?<=.)\.[^.]*$/, "")
  return (source.children(parentOf(path)) ?? [])
    .flatMap(([other, entry]) =>
      other !== path && nameOf(other).startsWith(stem) && entry.kind === "file" && entry.size >= oldSize
        ? { other, seconds: entry.time[0] }
        : [],
    )
    .sort((a, b) => b.seconds - a.seconds)
    .slice(0, MOST_ROTATED)
    .map(({ other }) => other)
}
