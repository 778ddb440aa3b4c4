// Folds a plan into a few lines. Actions are sorted into groups that never share a line. Each group starts as one line,
// for the folder that holds all its actions, and lines are then opened into their parts for as long as there is room.
import { ancestorsOf, isWithin, outerFirst, parentOf, ROOT } from "../model/path.ts"
import { type Action, ADJUSTMENTS, isReplacement, SKIP_REASONS, subjectOf } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"

const HARMLESS = ["skip unchanged", "skip excluded", "leftover", "new", ...ADJUSTMENTS, "move"]
/** These lose bytes, or leave something undone. They get room first, and are read last. */
const SERIOUS = ["replace", "replace newer", "delete", ...SKIP_REASONS.map((reason) => `skip ${reason}`)].filter(
  (group) => !HARMLESS.includes(group),
)

/** Of a line that cannot be opened whole, so many of the largest parts get a line. More would hide the other groups. */
const MOST_SINGLED_OUT = 8

const groupOf = (action: Action): string => {
  if (action.action === "skip") return `skip ${action.reason}`
  if (action.reason === "leftover") return "leftover"
  if (isReplacement(action)) return action.reason === "destination-newer" ? "replace newer" : "replace"
  return action.action === "delete" || HARMLESS.includes(action.action) ? action.action : "new"
}

/** Some actions of one group. */
export interface Totals {
  readonly count: number
  /** Those that are not about folders. */
  readonly files: number
  /** That are written or deleted. */
  readonly bytes: number
  /** The place in the plan of one of them: one that is about a file, if there is such. */
  readonly example: number
  /** Equal for actions that have the same note, and for moves into one folder. Missing if they differ. */
  readonly detail: string | undefined
  /** For moves: the deepest folder that they all come from. */
  readonly from: string | undefined
}

export interface FoldedLine extends Totals {
  readonly group: string
  /** It counts the group's actions at and below this path, apart from those that a deeper line counts. */
  readonly path: string
  /** There are such deeper lines. */
  readonly isRest: boolean
  /** The folder itself is among what it counts. */
  readonly hasItsFolder: boolean
}

const detailOf = (action: Action): string => {
  if (action.action === "skip") return action.detail ?? ""
  const { mode, uid, gid } = action.attributes
  if (action.action === "chmod") return `${action.was} ${mode}`
  if (action.action === "move") return parentOf(action.path)
  return action.action === "chown" ? `${uid} ${gid}` : action.reason
}

const totalsOf = (action: Action, index: number): Totals => {
  const subject = subjectOf(action)
  const hasBytes = action.action === "copy" || action.action === "restore" || action.action === "delete"
  return {
    count: 1,
    files: subject?.kind === "folder" ? 0 : 1,
    bytes: hasBytes && subject?.kind === "file" ? subject.size : 0,
    example: index,
    detail: detailOf(action),
    from: action.action === "move" ? parentOf(action.from) : undefined,
  }
}

const folderOfBoth = (a: string, b: string): string =>
  isWithin(b, a) ? a : [...ancestorsOf(a)].find((folder) => isWithin(b, folder))!

const plus = (a: Totals | undefined, b: Totals): Totals =>
  a === undefined
    ? b
    : {
        count: a.count + b.count,
        files: a.files + b.files,
        bytes: a.bytes + b.bytes,
        example: a.files > 0 ? a.example : b.example,
        detail: a.detail === b.detail ? a.detail : undefined,
        from: a.from && b.from && folderOfBoth(a.from, b.from),
      }

/** One group's actions in one folder. It holds no action, so memory follows the number of folders. */
interface Folder {
  readonly path: string
  readonly parent: Folder | undefined
  readonly children: Folder[]
  /** The places in the plan of the first few actions right in it. */
  readonly listed: number[]
  /** The others right in it. */
  unlisted?: Totals
  /** All in it and below. */
  totals?: Totals
  hasItsFolder: boolean
}

const folderAt = (folders: Map<string, Folder>, path: string): Folder => {
  const missing: string[] = []
  for (let each = path; !folders.has(each); each = parentOf(each)) if (missing.push(each) && each === ROOT) break
  for (const each of missing.reverse()) {
    const parent = each === ROOT ? undefined : folders.get(parentOf(each))
    const folder: Folder = { path: each, parent, children: [], listed: [], hasItsFolder: false }
    parent?.children.push(folder)
    folders.set(each, folder)
  }
  return folders.get(path)!
}

/** The root folder of each group that has an action. */
const sortIntoFolders = (actions: ActionList, isIncluded: (action: Action) => boolean, mostListed: number) => {
  const groups = new Map<string, Map<string, Folder>>()
  for (let index = 0; index < actions.length; index++) {
    const action = actions.at(index)
    if (!isIncluded(action)) continue
    const [group, totals] = [groupOf(action), totalsOf(action, index)]
    if (!groups.has(group)) groups.set(group, new Map())
    const isFolder = totals.files === 0
    const folder = folderAt(groups.get(group)!, isFolder ? action.path : parentOf(action.path))
    folder.hasItsFolder ||= isFolder
    folder.totals = plus(folder.totals, totals)
    if (folder.listed.length < mostListed) folder.listed.push(index)
    else folder.unlisted = plus(folder.unlisted, totals)
  }
  // A folder was added after its parent.
  for (const folders of groups.values()) {
    for (const { parent, totals } of [...folders.values()].reverse())
      if (parent) parent.totals = plus(parent.totals, totals!)
  }
  return new Map([...groups].map(([group, folders]) => [group, folders.get(ROOT)!]))
}

/** A line, with the folder that it can be opened into. */
interface Part extends FoldedLine {
  readonly folder?: Folder
}

const partFor = (group: string, top: Folder): Part => {
  let folder = top
  while (folder.listed.length === 0 && folder.children.length === 1) folder = folder.children[0]!
  return { ...folder.totals!, group, path: folder.path, isRest: false, hasItsFolder: folder.hasItsFolder, folder }
}

const goesWhole = ({ group, hasItsFolder, path }: Part): boolean => group === "delete" && hasItsFolder && path !== ROOT

/** The loss of a whole folder is news, however small it is. */
const byWeight = (a: Part, b: Part): number =>
  Number(goesWhole(b)) - Number(goesWhole(a)) || b.bytes - a.bytes || b.count - a.count

const inReadingOrder = (a: FoldedLine, b: FoldedLine): number => {
  const rank = ({ group }: FoldedLine): number => [...HARMLESS, ...SERIOUS].indexOf(group)
  const key = ({ path, isRest }: FoldedLine): string => (!isRest ? path : path === ROOT ? "\uffff" : `${path}/\uffff`)
  return rank(a) - rank(b) || outerFirst(key(a), key(b))
}

export class Folding {
  readonly #actions: ActionList
  readonly #groups: ReadonlyArray<Part>

  /** No fold of it may have over `mostLines`. */
  constructor(actions: ActionList, isIncluded: (action: Action) => boolean, mostLines: number) {
    this.#actions = actions
    this.#groups = [...sortIntoFolders(actions, isIncluded, mostLines)].map(([group, root]) => partFor(group, root))
  }

  /** At most so many lines, unless there are more groups than that. */
  into(mostLines: number): ReadonlyArray<FoldedLine> {
    const lines = new Set(this.#groups)
    const allFits = this.#groups.reduce((sum, { count }) => sum + count, 0) <= mostLines
    const replace = (line: Part, parts: ReadonlyArray<Part>): void => {
      lines.delete(line)
      for (const part of parts) lines.add(part)
    }
    for (const tier of [SERIOUS, HARMLESS]) {
      const tooLarge: Part[] = []
      // The loop also meets the lines that it adds, so it opens one level after another.
      for (const line of lines) {
        const { folder, group } = line
        // What a new folder holds is all new, and tells nothing more.
        const isPlain = group === "new" && line.hasItsFolder && line.path !== ROOT && !allFits
        if (!folder || line.count === 1 || !tier.includes(group) || isPlain) continue
        const fits = !folder.unlisted && folder.listed.length + folder.children.length - 1 <= mostLines - lines.size
        if (fits) replace(line, this.#partsOf(group, folder))
        else tooLarge.push(line)
      }
      for (const [done, line] of tooLarge.entries()) {
        const share = Math.ceil((mostLines - lines.size) / (tooLarge.length - done))
        replace(line, this.#singleOut(line, share))
      }
    }
    return [...lines].sort(inReadingOrder)
  }

  #partsOf(group: string, { listed, children }: Folder): ReadonlyArray<Part> {
    const own = listed.map((index): Part => {
      const action = this.#actions.at(index)
      const totals = totalsOf(action, index)
      return { ...totals, group, path: action.path, isRest: false, hasItsFolder: totals.files === 0 }
    })
    return [...own, ...children.map((child) => partFor(group, child))]
  }

  /** The largest parts of a line, and a line for the rest. A harmless file is not worth a line, nor a part of a folder that goes whole. */
  #singleOut(line: Part, most: number): ReadonlyArray<Part> {
    const { group, path, hasItsFolder } = line
    if (most <= 0 || goesWhole(line)) return [line]
    const parts = this.#partsOf(group, line.folder!)
    const worthy = parts.filter((part) => part.path !== path && (part.count > 1 || SERIOUS.includes(group)))
    const count = Math.min(most, Math.max(MOST_SINGLED_OUT, worthy.filter(goesWhole).length))
    const chosen = new Set(worthy.sort(byWeight).slice(0, count))
    const rest = parts.filter((part) => !chosen.has(part)).reduce(plus, line.folder!.unlisted)
    if (chosen.size === 0) return [line]
    return [...chosen, ...(rest ? [{ ...rest, group, path, isRest: true, hasItsFolder }] : [])]
  }
}
