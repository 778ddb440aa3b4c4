// A journal is written before the run, and a run can turn out otherwise: a file changes before its turn comes, a disk
// refuses a time, a step fails half way. An amendment tells undo of that.
import type { ActionList } from "../plan/action-list.ts"
import type { Problem, Step } from "../schedule/step.ts"
import type { After, Journal, JournalEntry } from "./journal.ts"

export interface Amendment {
  readonly path: string
  /** What differs from the journal's `after`. */
  readonly after?: Omit<After, "kind"> | undefined
  /** A step failed there, and may have left the path neither as it was nor as it was to be. */
  readonly failed?: boolean | undefined
}

/** The journal as its amendments, in the order in which they were written, have left it. */
export const amended = (journal: Journal, amendments: ReadonlyArray<Amendment>): Journal => {
  if (amendments.length === 0) return journal
  const byPath = new Map<string, Amendment>()
  for (const { path, after, failed } of amendments) {
    const earlier = byPath.get(path)
    byPath.set(path, { path, after: { ...earlier?.after, ...after }, failed: failed ?? earlier?.failed })
  }
  function* entries(): Generator<JournalEntry> {
    for (const entry of journal.entries) {
      const { after, failed } = byPath.get(entry.path) ?? {}
      yield after ? { ...entry, after: entry.after && { ...entry.after, ...after }, failed } : entry
    }
  }
  return { ...journal, entries: { [Symbol.iterator]: entries } }
}

/** Whether a step that failed in this way is sure to have left its path as it was. */
const leftNoTrace = ({ kind, found }: Step, { leftEmpty }: Problem): boolean =>
  found !== null && !leftEmpty && kind !== "adjust" && kind !== "move" && found.kind !== "folder"

/** What undo must know of the steps that failed. */
export const amendmentsForFailures = (failures: ReadonlyArray<readonly [Step, Problem]>): ReadonlyArray<Amendment> =>
  failures.filter(([step, problem]) => !leftNoTrace(step, problem)).map(([{ path }]) => ({ path, failed: true }))

/** Amends the further names of a hard-linked file along with the first. */
export const withLinkedNames = (actions: ActionList): ((amendment: Amendment) => ReadonlyArray<Amendment>) => {
  let followers: Map<string, string[]> | undefined
  const gather = (): Map<string, string[]> => {
    const found = new Map<string, string[]>()
    for (const { path, to } of actions.ofKind("link")) {
      if (to !== path && !found.get(to)?.push(path)) found.set(to, [path])
    }
    return found
  }
  return (amendment) => [
    amendment,
    ...((followers ??= gather()).get(amendment.path) ?? []).map((path) => ({ ...amendment, path })),
  ]
}
