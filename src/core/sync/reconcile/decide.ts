// The table in docs/sync.md, row by row. The first row that fits a path decides it.
import type { Action, Attributes, Change, ChangeReason, SkipReason, Verb } from "../plan/action.ts"
import { skipped } from "../plan/action.ts"
import {
  type Copyable,
  type Entry,
  type Examined,
  type File,
  isExamined,
  isHiddenTarget,
  mayBeTarget,
  type Symlink,
  VANISHED,
} from "../model/entry.ts"
import { belongsToDisk } from "../model/names.ts"
import { nameOf, parentOf, ROOT } from "../model/path.ts"
import { expectedOf } from "../model/expected.ts"
import { compareTimes } from "../model/time.ts"
import { attributesOfNew, differences } from "./attributes.ts"
import { compareFiles, type EarlierFile, findEarlier, isEarlierPart } from "./compare.ts"
import type { Context } from "./context.ts"
import type { Leader } from "./hard-links.ts"
import type { Pair } from "./pairs.ts"
import { removal } from "./removal.ts"
import { whyUnsupported } from "./unsupported.ts"

export interface Decision {
  readonly actions: Iterable<Action>
  /** Set if the source's folder is to be gone through: against the destination's, or against nothing. */
  readonly enter?: "existing" | "new" | undefined
}

const NOTHING: Decision = { actions: [] }

export const decide = (pair: Pair, context: Context): Decision => {
  const { source, destination } = pair
  if (destination?.kind === "leftover") return removal(pair.path, destination, source, context)
  if (!source || context.choice.isHidden(pair)) return hidden(pair, context)
  if (source.kind === "unreadable") return unreadable(pair, source.cause)
  if (!isExamined(source) || destination?.kind === "reserved") return NOTHING
  if (destination?.kind === "unreadable") return unreadable(pair, `in the destination: ${destination.cause}`)
  const choice = context.choice.whyLeftOut(pair, source)
  if (choice) return skip(pair, "excluded", choice)
  if (source.kind === "special") return skip(pair, "special")

  const limit = whyUnsupported(pair, source, context.traits)
  if (limit) return skip(pair, "unsupported", limit)
  if (!destination) return create(pair, source, context)
  if (source.kind === "file" && destination.kind === "file") return decideFile(pair, source, destination, context)
  if (source.kind === "symlink" && destination.kind === "symlink") {
    return decideSymlink(pair, source, destination, context)
  }
  if (source.kind === "folder" && destination.kind === "folder") {
    return { actions: orUnchanged(pair, adjustments(pair, source, destination, context)), enter: "existing" }
  }
  return inTheWay(pair, source, destination, context)
}

const hidden = (pair: Pair, context: Context): Decision => {
  const { path, source, destination } = pair
  if (!destination || !context.choice.deletes(pair)) return source ? skip(pair, "excluded") : NOTHING
  if (context.choice.protects(path, destination, false)) return skip(pair, "excluded")
  const isAtTop = parentOf(path) === ROOT || context.mountPoints.has(parentOf(path))
  return belongsToDisk(nameOf(path), isAtTop) ? NOTHING : removal(path, destination, source, context)
}

const unreadable = (pair: Pair, cause: string): Decision =>
  cause === VANISHED ? skip(pair, "vanished") : skip(pair, "unreadable", cause)

/** rsync replaces another kind of entry unasked, and so may we, unless it is a device or a folder that holds something. */
const mayReplace = (path: string, { kind }: Examined, { options, destination }: Context): boolean => {
  if (options.delete || !options.asRsync) return options.delete
  return options.asRsync.force || (kind === "folder" ? destination.children(path)?.length === 0 : kind !== "special")
}

const inTheWay = (pair: Pair, source: Copyable, destination: Entry, context: Context): Decision => {
  if (!isExamined(destination)) {
    const isMount = context.options.oneFileSystem && source.kind === "folder"
    return isMount
      ? skip(pair, "excluded")
      : skip(pair, "in-the-way", "the destination's entry of that name is excluded")
  }
  const obstacle = `the destination has a ${destination.kind === "special" ? "special file" : destination.kind} there`
  if (!mayReplace(pair.path, destination, context)) return skip(pair, "in-the-way", `${obstacle}; --delete replaces it`)
  const { actions, complete } = removal(pair.path, destination, source, context)
  if (!complete) return skip(pair, "in-the-way", `${obstacle}, which holds something that must stay`)
  const created = create(pair, source, context)
  for (const action of created.actions) actions.push(action)
  return { actions, enter: created.enter }
}

const create = (pair: Pair, source: Copyable, context: Context): Decision => {
  if (source.kind === "symlink") return symlink(pair, source, "missing", context)
  if (source.kind === "folder") {
    const attributes = attributesOfNew(pair.path, source, undefined, context)
    return { actions: [change(pair, { action: "mkdir" }, "missing", attributes)], enter: "new" }
  }
  const leader = context.links.leaderOf(pair.path, source)
  if (leader) return link(pair, leader, "missing")
  const earlier = findEarlier(pair.path, source, context)
  return earlier ? share(pair, source, earlier, "missing", context) : copy(pair, source, undefined, "missing", context)
}

const decideSymlink = (pair: Pair, source: Symlink, present: Symlink, context: Context): Decision => {
  // A target that the disk hides is known only by its length, and by when the link was made.
  const isOutdated = isHiddenTarget(present.target) && compareTimes(source.time, present.time, context.precision) > 0
  if (isOutdated || !mayBeTarget(present.target, source.target)) return symlink(pair, source, "target-differs", context)
  const needed = adjustments(pair, source, present, context)
  if (needed.length > 0 && context.links.isEntangled(present)) return symlink(pair, source, "linked-elsewhere", context)
  return { actions: orUnchanged(pair, needed) }
}

const whyOutdated = (source: File, present: File, age: number, { options }: Context): ChangeReason => {
  if (age !== 0) return age > 0 ? "source-newer" : "destination-newer"
  if (source.size !== present.size) return "size-differs"
  return options.ignoreTimes && !options.checksum ? "times-ignored" : "content-differs"
}

const decideFile = (pair: Pair, source: File, present: File, context: Context): Decision => {
  const { options, links, precision } = context
  const age = compareTimes(source.time, present.time, precision)
  const sameBytes = compareFiles(pair.path, source, present, age, context)
  if (typeof sameBytes !== "boolean") return unreadable(pair, sameBytes.cause)
  // rsync leaves a newer file alone even if its bytes are the source's.
  const losesNothing = (): boolean =>
    !options.asRsync && (sameBytes || isEarlierPart(pair.path, source, present, context))
  if (age < 0 && !options.overwriteNewer && !losesNothing()) return skip(pair, "destination-newer")

  const current = sameBytes ? present : undefined
  const leader = links.leaderOf(pair.path, source, current)
  if (leader) return links.isLinked(current, leader) ? skip(pair, "unchanged") : link(pair, leader, "not-linked")
  const earlier = findEarlier(pair.path, source, context)
  if (earlier && (present.inode === undefined || present.inode !== earlier.file.inode)) {
    return share(pair, source, earlier, sameBytes ? "not-linked" : whyOutdated(source, present, age, context), context)
  }
  if (!sameBytes) return copy(pair, source, present, whyOutdated(source, present, age, context), context)
  const needed = adjustments(pair, source, present, context)
  if (needed.length > 0 && links.isEntangled(present)) return copy(pair, source, present, "linked-elsewhere", context)
  links.lead(source, { path: pair.path, existing: present })
  return { actions: orUnchanged(pair, needed) }
}

const copy = (pair: Pair, source: File, old: File | undefined, reason: ChangeReason, context: Context): Decision => {
  context.links.lead(source, { path: pair.path, existing: undefined })
  const attributes = attributesOfNew(pair.path, source, old, context)
  // Spelt out, since a first copy makes one for every file, and the spread in `change` is slow.
  const action = {
    path: pair.path,
    reason,
    attributes,
    expect: expectOf(pair),
    action: "copy",
    size: source.size,
  } as const
  return {
    actions: [context.options.fillHoles && source.allocated < source.size ? { ...action, fillsHoles: true } : action],
  }
}

const share = (
  pair: Pair,
  source: File,
  { folder, file }: EarlierFile,
  reason: ChangeReason,
  context: Context,
): Decision => {
  const { path } = pair
  context.links.lead(source, { path, existing: undefined })
  const attributes = { mode: file.mode, uid: file.uid, gid: file.gid, time: file.time }
  const expect = { source: expectedOf(source), destination: expectedOf(pair.destination), other: expectedOf(file) }
  return { actions: [{ path, reason, attributes, expect, action: "link", to: path, earlier: folder }] }
}

const symlink = (pair: Pair, source: Symlink, reason: ChangeReason, context: Context): Decision => ({
  actions: [
    change(
      pair,
      { action: "symlink", target: source.target },
      reason,
      attributesOfNew(pair.path, source, undefined, context),
    ),
  ],
})

const link = (pair: Pair, { path, existing }: Leader, reason: ChangeReason): Decision => {
  const action = change(pair, { action: "link", to: path }, reason, {})
  return { actions: [{ ...action, expect: { ...action.expect, other: existing && expectedOf(existing) } }] }
}

const adjustments = (pair: Pair, source: Copyable, present: Examined, context: Context): ReadonlyArray<Change> => {
  const { chown, chmod, xattr, touch } = differences(pair.path, source, present, context)
  return [
    chown && change(pair, { action: "chown" }, "owner-differs", chown),
    chmod && change(pair, { action: "chmod", was: present.mode }, "mode-differs", chmod),
    xattr && change(pair, { action: "xattr" }, "xattrs-differ", xattr),
    touch && change(pair, { action: "touch" }, "time-differs", touch),
  ].filter((action) => action !== undefined)
}

const orUnchanged = (pair: Pair, actions: ReadonlyArray<Action>): Iterable<Action> =>
  actions.length > 0 ? actions : skip(pair, "unchanged").actions

const expectOf = ({ source, destination }: Pair): Action["expect"] => ({
  source: expectedOf(source),
  destination: expectedOf(destination),
})

export const change = (pair: Pair, verb: Verb, reason: ChangeReason, attributes: Attributes): Change => ({
  path: pair.path,
  reason,
  attributes,
  expect: expectOf(pair),
  ...verb,
})

const skip = (pair: Pair, reason: SkipReason, detail?: string): Decision => ({
  actions: [skipped({ path: pair.path, expect: expectOf(pair) }, reason, detail)],
})
