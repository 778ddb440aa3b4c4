// Which guards apply to a run, and when.
import { countChanges, type PackedPlan } from "../plan/action-list.ts"
import { Filter } from "../filter/filter.ts"
import type { SyncOptions } from "../model/options.ts"
import { ancestorsOf } from "../model/path.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import type { MountPoint, PlanInput } from "../model/plan-input.ts"
import { absentDisk } from "./absent-disk.ts"
import { massDeletion } from "./deletion.ts"
import { changesSource, copiesItself } from "./parts.ts"
import * as Roots from "./roots.ts"
import { type Room, roomFor } from "./space.ts"

export interface RootPair {
  readonly source: Roots.Root
  readonly destination: Roots.Root
}

/** Ignore files and mounts are known only after the scan, so until then they may be what keeps two roots apart. */
export const guardBeforeScan = ({ source, destination }: RootPair, options: SyncOptions): string | undefined => {
  if (source.composition) return Roots.unusableDestination(destination)
  const byRules = new Filter(options.rules, [])
  const mayHide = options.gitignore || options.oneFileSystem || options.rules.some(({ merge }) => merge)
  return (
    Roots.unusableDestination(destination) ??
    Roots.overlap(source, destination, (path) => mayHide || byRules.hides(path))
  )
}

export interface ScanFacts {
  /** With the ignore files that were found. */
  readonly filter: Filter
  readonly source: ScannedTree
  /** Only some folders were listed, so what was not reached is not copied. */
  readonly isPartial?: boolean | undefined
  /** Of the folders that were listed. */
  readonly inodes: Readonly<Record<keyof RootPair, ReadonlyArray<readonly [path: string, inode: string]>>>
}

const pathOf = (folders: ScanFacts["inodes"]["source"], wanted: string | null | undefined): string | undefined =>
  folders.find(([, inode]) => inode === wanted)?.[0]

const canCompareInodes = ({ source, destination }: RootPair): boolean =>
  source.machine === destination.machine && source.kind === "folder" && !Roots.mayShareInodes(source, destination)

/** A bind mount can put one root inside the other without their paths showing it. */
export const guardAfterScan = (roots: RootPair, facts: ScanFacts): string | undefined => {
  const { filter, source: scanned, inodes, isPartial } = facts
  const { source, destination } = roots
  const isHidden = (path: string): boolean =>
    (isPartial && scanned.at(path)?.kind !== "folder") ||
    filter.hides(path) ||
    [path, ...ancestorsOf(path)].some((each) => scanned.at(each)?.kind === "excluded")
  const byPaths = source.composition
    ? copiesItself(source, destination, scanned, isHidden)
    : Roots.overlap(source, destination, isHidden)
  if (byPaths !== undefined || !canCompareInodes(roots)) return byPaths
  const inSource = pathOf(inodes.source, destination.lineage.at(-1))
  if (inSource !== undefined && !scanned.contents(inSource)?.listing.isPartial)
    return Roots.insideSource(source, destination, inSource)
  if (source.composition) return undefined
  return pathOf(inodes.destination, source.lineage.at(-1)) && Roots.insideDestination(source, destination)
}

/** It can also make a folder below one root a folder below the other. Nothing in that may change. */
export const mountPointsOf = (roots: RootPair, { inodes }: Pick<ScanFacts, "inodes">): PlanInput["mountPoints"] => {
  const { mountsBelow = [], readOnlyBelow = [] } = roots.destination
  const points = new Map<string, MountPoint>(
    mountsBelow.map((path) => [path, { isReadOnly: readOnlyBelow.includes(path) }]),
  )
  for (const side of canCompareInodes(roots) ? (["source", "destination"] as const) : []) {
    const mounted = new Set(roots[side].mountsBelow)
    for (const [, inode] of mounted.size === 0 ? [] : inodes[side].filter(([path]) => mounted.has(path))) {
      const [inSource, path] = [pathOf(inodes.source, inode), pathOf(inodes.destination, inode)]
      if (inSource !== undefined && path !== undefined) points.set(path, { isReadOnly: true, inSource })
    }
  }
  return points
}

/** A refusal, or the undo data to drop to make room for the plan. */
export const guardPlan = (
  { source, destination }: RootPair,
  input: PlanInput,
  plan: PackedPlan,
  options: SyncOptions,
  keepsUndo: boolean,
): Room => {
  const refusal =
    absentDisk(destination, options) ??
    Roots.rsyncWouldNest(source, destination, input, options) ??
    changesSource(source, destination, plan) ??
    massDeletion(plan, input, options) ??
    (countChanges(plan.actions) > 0 ? Roots.unwritableDestination(destination, keepsUndo) : undefined)
  if (refusal !== undefined) return { refusal }
  const freesLast = Boolean(options.deletesLast || options.namesLast)
  return options.spaceCheck ? roomFor(plan, input, destination, keepsUndo, freesLast) : { drop: [] }
}
