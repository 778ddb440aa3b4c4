// The plan that takes a run back. It is worked out from what is on the disk now, so it is right however far the
// run got, and however far an earlier undo got.
import { type Action, type Attributes, type Change, skipped, type Verb } from "../plan/action.ts"
import { ActionList, type PackedPlan } from "../plan/action-list.ts"
import { withoutOrphans } from "../plan/revalidate.ts"
import { alteredFolders, deletedPaths, withFinalTouches } from "../plan/effects.ts"
import type { Entry, Examined } from "../model/entry.ts"
import { sorted } from "../packed/sorted.ts"
import { allAncestors, outerFirst, parentOf, ROOT } from "../model/path.ts"
import { expectedOf } from "../model/expected.ts"
import type { TreeView } from "../model/scanned-tree.ts"
import { type Account, isLikeFat, type Traits } from "../model/traits.ts"
import type { Journal, JournalEntry, KeptRun } from "./journal.ts"
import { type Likeness, likeness } from "./likeness.ts"

export interface UndoInput extends KeptRun {
  /** A scan of the folders that `scanNeededBy` names. */
  readonly destination: TreeView
  readonly traits: Traits
  readonly account: Account
}

/** The folders that must be listed to undo a run, and whether with their extended attributes. */
export const scanNeededBy = ({ entries }: Journal): { folders: ReadonlyArray<string>; xattrs: boolean } => {
  const folders = new Set<string>()
  let xattrs = false
  for (const { path, from = path, before, after } of entries) {
    const isFolder = before?.kind === "folder" || after?.kind === "folder"
    folders.add(isFolder ? path : parentOf(path))
    if (from !== path) folders.add(parentOf(from))
    xattrs ||= (before?.xattrs ?? after?.xattrs) !== undefined
  }
  return { folders: [...new Set([...folders, ...allAncestors(folders)])].sort(outerFirst), xattrs }
}

export const undoing = (
  path: string,
  wanted: Entry | undefined,
  now: Entry | undefined,
  verb: Verb,
  attributes: Attributes = {},
): Change => ({
  path,
  reason: "undo",
  attributes,
  expect: { source: expectedOf(wanted), destination: expectedOf(now) },
  ...verb,
})

const leftAlone = (path: string, now: Entry | undefined, detail?: string): ReadonlyArray<Action> => {
  const at = { path, expect: { source: null, destination: expectedOf(now) } }
  return [now?.kind === "unreadable" ? skipped(at, "unreadable", now.cause) : skipped(at, "changed-since", detail)]
}

export const adjusting = (
  path: string,
  now: Examined,
  { mode, uid, gid, time, xattrs }: Attributes,
): ReadonlyArray<Change> =>
  [
    uid !== undefined && undoing(path, now, now, { action: "chown" }, { uid, gid }),
    mode !== undefined && undoing(path, now, now, { action: "chmod", was: now.mode }, { mode }),
    xattrs !== undefined && undoing(path, now, now, { action: "xattr" }, { xattrs }),
    time !== undefined && undoing(path, now, now, { action: "touch" }, { time }),
  ].filter((change) => change !== false)

const invertMove = (
  entry: JournalEntry,
  from: string,
  before: Examined,
  { destination }: UndoInput,
  like: Likeness,
) => {
  const [now, atOrigin] = [destination.at(entry.path), destination.at(from)]
  if (like.isBetween(now, entry)) {
    const move = undoing(from, before, undefined, { action: "move", from: entry.path }, like.toRestore(now, entry))
    if (!atOrigin) return [{ ...move, expect: { ...move.expect, other: expectedOf(now) } }]
    // Where a move is a link or a copy and then an unlink, a kill can leave both names.
    const isTwin = like.isUnsettled(entry) && like.isBefore(atOrigin, entry)
    return isTwin ? [undoing(entry.path, undefined, now, { action: "delete" })] : leftAlone(from, atOrigin)
  }
  if (now || !atOrigin) return leftAlone(entry.path, now)
  return like.isBetween(atOrigin, entry) ? adjusting(from, atOrigin, like.toRestore(atOrigin, entry)) : []
}

/** For a path whose entry the run made, replaced or deleted. */
const invertReplacement = (entry: JournalEntry, now: Entry | undefined, { run, kept }: UndoInput, like: Likeness) => {
  const { path, before, after, slot } = entry
  const isRunsOwn = like.isAfter(now, entry)
  if (slot !== undefined && !kept.has(slot)) {
    return isRunsOwn && !like.isBefore(now, entry) ? leftAlone(path, now, "the copy that was kept of it is gone") : []
  }
  const mayBeEmpty = !before || !after || like.isUnsettled(entry)
  if (now ? !isRunsOwn && !like.isBefore(now, entry) : !mayBeEmpty) return leftAlone(path, now)
  const clearing = now && now.kind !== before?.kind ? [undoing(path, before, now, { action: "delete" })] : []
  if (!before) return path === ROOT && run.inside ? [] : clearing
  return slot === undefined
    ? [...clearing, undoing(path, before, now, { action: "mkdir" }, like.toRecreate(before))]
    : [...clearing, undoing(path, before, now, { action: "restore", slot })]
}

const invert = (entry: JournalEntry, input: UndoInput, like: Likeness): ReadonlyArray<Action> => {
  const { path, before, after, slot, from } = entry
  if (from !== undefined && before) return invertMove(entry, from, before, input, like)
  const now = input.destination.at(path)
  const stayed = before && slot === undefined && (before.kind === after?.kind || now?.kind === "folder")
  if (!stayed) return invertReplacement(entry, now, input, like)
  return like.isBetween(now, entry) ? adjusting(path, now, like.toRestore(now, entry)) : leftAlone(path, now)
}

const leftovers = ({ destination }: UndoInput): ReadonlyArray<Change> =>
  [...destination.pathsOf("leftover")]
    .sort((a, b) => outerFirst(parentOf(a), parentOf(b)))
    .map((path) => ({ ...undoing(path, undefined, { kind: "leftover" }, { action: "delete" }), reason: "leftover" }))

/** Each folder that the undo alters gets the time that it is to have: its old one, or a newer one that is the user's. */
const withFolderTimes = (actions: ActionList, { destination, traits }: UndoInput): ActionList => {
  const altered = alteredFolders(actions)
  const times = new Map<string, Attributes["time"]>()
  for (const { path, attributes } of actions.ofKind("touch")) if (altered.has(path)) times.set(path, attributes.time)
  const deleted = deletedPaths(actions).folders
  const touches = [...altered].flatMap((path): ReadonlyArray<Change> => {
    const now =
      deleted.has(path) || !traits.times || (path === ROOT && isLikeFat(traits)) ? undefined : destination.at(path)
    if (now?.kind !== "folder") return []
    const touch = undoing(path, now, now, { action: "touch" }, { time: times.get(path) ?? now.time })
    return [{ ...touch, reason: "contents-changed" }]
  })
  return withFinalTouches(actions, altered, touches)
}

export const inversePlan = (input: UndoInput): PackedPlan => {
  const like = likeness(input)
  const actions = new ActionList(leftovers(input))
  for (const entry of sorted(input.journal.entries, (a, b) => outerFirst(a.path, b.path))) {
    for (const action of invert(entry, input, like)) actions.push(action)
  }
  return {
    actions: withFolderTimes(withoutOrphans(actions, input.destination), input),
    unlisted: { unchanged: 0, excluded: 0 },
  }
}
