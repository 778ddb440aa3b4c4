// The journal says, for each path that a run may change, what was there and what is to be. It is written whole
// before the first change and never says how far the run got: undo looks at the disk to learn that.
import { ADJUSTMENTS, type Attributes, CHANGES, type Change, isAdjustment, linksEarlier } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import { deletedPaths } from "../plan/effects.ts"
import { type Examined, isExamined } from "../model/entry.ts"
import type { Run } from "../model/run.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"

/** What a run makes of a path. The attributes are those that it sets. */
export interface After extends Attributes {
  readonly kind: Examined["kind"]
  readonly size?: number | undefined
  readonly target?: string | undefined
}

export interface JournalEntry {
  readonly path: string
  /** For a move, what was at `from`. */
  readonly before?: Examined | undefined
  readonly after?: After | undefined
  /** The name under which `before` is kept, if the run replaces or deletes it. */
  readonly slot?: number | undefined
  readonly from?: string | undefined
  /** From an amendment: a step failed there. */
  readonly failed?: boolean | undefined
}

/** Where a run's new files came from. None of this is set in an undo, nor by the first release. */
export interface Provenance {
  /** An apply's source. */
  readonly source?: string | undefined
  /** The path that a restore has brought back. */
  readonly restored?: string | undefined
  /** For a watch: how many of its rounds the run stands for. */
  readonly rounds?: number | undefined
}

export interface Journal extends Provenance {
  readonly destination: string
  /** Of the times that the run could set, in nanoseconds. */
  readonly resolution: number
  readonly entries: Iterable<JournalEntry>
}

/** A run, as undo finds it. */
export interface KeptRun {
  readonly run: Run
  readonly journal: Journal
  /** The slots that hold something. */
  readonly kept: ReadonlySet<number>
}

export const fileAfter = ({ expect: { source }, attributes: { mode, uid, gid, time, xattrs } }: Change): After => ({
  kind: "file",
  size: source?.kind === "file" ? source.size : undefined,
  mode,
  uid,
  gid,
  time,
  xattrs,
})

const afterOf = (change: Change, entries: ReadonlyMap<string, JournalEntry>): After => {
  const { attributes, expect } = change
  if (change.action === "symlink") return { kind: "symlink", target: change.target, ...attributes }
  if (change.action === "mkdir") return { kind: "folder", ...attributes }
  if (change.action !== "link" || linksEarlier(change)) return fileAfter(change)
  const leader = entries.get(change.to)
  const old = expect.other?.kind === "file" ? expect.other : leader?.before
  const { size } = fileAfter(change)
  return { kind: "file", size, mode: leader?.after?.mode ?? old?.mode, time: leader?.after?.time ?? old?.time }
}

/** What the journal must say before these actions are carried out. `altered` is their schedule's. */
export function* journalEntries(
  actions: ActionList,
  destination: ScannedTree,
  altered: Iterable<string>,
): Generator<JournalEntry> {
  const entries = new Map<string, JournalEntry>()
  const present = (path: string): Examined | undefined => {
    const entry = destination.at(path)
    return isExamined(entry) ? { ...entry, inode: undefined, changed: undefined } : undefined
  }
  /** With what `earlier` actions on its path have left in the journal. */
  const entryFor = (change: Change, slot: number, earlier?: JournalEntry): JournalEntry => {
    const { path, expect } = change
    if (change.action === "move") {
      return { path, from: change.from, before: present(change.from), after: afterOf(change, entries) }
    }
    const before = expect.destination ? (earlier?.before ?? present(path)) : undefined
    if (isAdjustment(change)) {
      const after = before && { kind: before.kind, ...earlier?.after, ...change.attributes }
      return { path, before, after, slot: earlier?.slot }
    }
    const kept = before && before.kind !== "folder" ? (earlier?.slot ?? slot) : undefined
    return { path, before, slot: kept, after: change.action === "delete" ? undefined : afterOf(change, entries) }
  }
  // Most paths have one action, which no other involves. Their entries need not be held in memory.
  const { folders, replaced } = deletedPaths(actions)
  const involved = new Set([...folders, ...replaced])
  for (const change of actions.ofKind("link", "move", ...ADJUSTMENTS)) {
    if (linksEarlier(change)) continue
    involved.add(change.path)
    if (change.action === "link") involved.add(change.to)
  }
  // Deletes first, since a creation may take the same path; links last, since they take after their leader.
  const turns: Array<Array<readonly [Change, number]>> = [[], [], []]
  for (const [slot, change] of actions.entries(...CHANGES)) {
    if (change.reason === "leftover") continue
    if (involved.size === 0 || !involved.has(change.path)) yield entryFor(change, slot)
    else
      turns[change.action === "delete" ? 0 : change.action === "link" && !linksEarlier(change) ? 2 : 1]!.push([
        change,
        slot,
      ])
  }
  for (const [change, slot] of turns.flat()) entries.set(change.path, entryFor(change, slot, entries.get(change.path)))
  for (const path of altered) {
    if (!entries.has(path)) entries.set(path, { path, before: present(path), after: { kind: "folder" } })
  }
  yield* entries.values()
}
