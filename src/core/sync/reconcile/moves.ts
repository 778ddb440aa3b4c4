// A file to delete and a file to create are one file, renamed, if their bytes are equal. Size only nominates.
import type { Change } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import { deletedPaths } from "../plan/effects.ts"
import type { File } from "../model/entry.ts"
import { ancestorsOf, nameOf } from "../model/path.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import type { Side } from "./answers.ts"
import { differences } from "./attributes.ts"
import type { Context } from "./context.ts"
import { inheritsAcl } from "./inheritance.ts"

interface Candidate {
  /** The place of its action in the plan. */
  readonly index: number
  readonly action: Change
  readonly file: File
}

/** The files that are deleted for good, or copied to a free name. */
function* candidates(
  actions: ActionList,
  name: "copy" | "delete",
  side: ScannedTree,
  isMovable: (path: string) => boolean,
): Generator<Candidate> {
  for (const [index, action] of actions.entries(name)) {
    const file = action.reason === "missing" || action.reason === "extraneous" ? side.at(action.path) : undefined
    if (file?.kind === "file" && isMovable(action.path)) yield { index, action, file }
  }
}

const sizesOf = (all: Iterable<Candidate>): ReadonlySet<number> => {
  const sizes = new Set<number>()
  for (const { file } of all) sizes.add(file.size)
  return sizes
}

/** The candidates of a size that the other side has too, each with a text that only equal bytes share. */
const identified = (
  all: Iterable<Candidate>,
  sizes: ReadonlySet<number>,
  side: Side,
  { questioner }: Context,
): ReadonlyArray<Candidate & { readonly identity: string }> => {
  const found = []
  for (const candidate of all) {
    const { action, file } = candidate
    if (!sizes.has(file.size)) continue
    // All empty files are equal, so only the time can show that one was renamed.
    const identity = file.size === 0 ? `empty ${file.time[0]}` : questioner.digest(side, action.path, file.size)
    if (identity !== undefined) found.push({ ...candidate, identity })
  }
  return found
}

const moveOf = (gone: Candidate, wanted: Candidate, context: Context): Change | undefined => {
  const { path, expect } = wanted.action
  const needed = Object.values(differences(path, wanted.file, gone.file, context)).filter((each) => each !== undefined)
  const mustBeNew = needed.length > 0 || context.options.asRsync !== undefined
  if (gone.file.inode !== undefined && mustBeNew) return undefined
  if (context.options.asRsync && inheritsAcl(path, context)) return undefined
  return {
    action: "move",
    path,
    from: gone.action.path,
    reason: "renamed",
    attributes: Object.assign({}, ...needed),
    expect: { ...expect, other: gone.action.expect.destination },
  }
}

/** A moved file keeps what it is not given, where rsync's new one would not have that. And its old name goes early. */
const mayMove = ({
  asRsync,
  perms,
  owner,
  noUser,
  noGroup,
  noTimes,
  deletesLast,
  namesLast,
}: Context["options"]): boolean =>
  !deletesLast && !namesLast && (!asRsync || (perms && owner && !noUser && !noGroup && !noTimes))

/** The actions, with each delete and copy of the same bytes turned into a move. */
export const withMoves = (actions: ActionList, context: Context): ActionList => {
  if (actions.count("delete") === 0 || actions.count("copy") === 0 || !mayMove(context.options)) return actions
  // Where one kind of entry replaces another, the delete must come before the moves, and in an undo after them.
  const barriers = new Set([...deletedPaths(actions).replaced, ...context.mountPoints.keys()])
  const isMovable = (path: string): boolean =>
    !context.destination.isForeign(path) &&
    (barriers.size === 0 || ![path, ...ancestorsOf(path)].some((each) => barriers.has(each)))
  const doomed = () => candidates(actions, "delete", context.destination, isMovable)
  const missing = () => candidates(actions, "copy", context.source, isMovable)
  const gone = identified(doomed(), sizesOf(missing()), "destination", context)
  const wanted = identified(missing(), sizesOf(doomed()), "source", context)

  const replacements = new Map<number, Change | undefined>()
  // Among equal files, those of the same name belong together.
  for (const hint of [nameOf, () => ""]) {
    const available = new Map<string, Candidate[]>()
    for (const candidate of gone.toReversed()) {
      const key = `${candidate.identity}/${hint(candidate.action.path)}`
      if (replacements.has(candidate.index)) continue
      if (!available.get(key)?.push(candidate)) available.set(key, [candidate])
    }
    for (const target of wanted) {
      if (replacements.has(target.index)) continue
      const match = available.get(`${target.identity}/${hint(target.action.path)}`)?.pop()
      const move = match && moveOf(match, target, context)
      if (move) replacements.set(target.index, move).set(match.index, undefined)
    }
  }
  return actions.revised(replacements)
}
