// A plan as rsync would itemize it: one item for each path, with the eleven letters of `-i`.
import { textToBytes } from "../../text/bytes.ts"
import { type Copyable, type Examined, isExamined } from "../model/entry.ts"
import type { SyncOptions } from "../model/options.ts"
import { ROOT } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { sorted } from "../packed/sorted.ts"
import { type Action, CREATIONS, isAdjustment, linksEarlier } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import { NO_ANSWERS } from "../reconcile/answers.ts"
import { differences, isAcl } from "../reconcile/attributes.ts"
import type { Context } from "../reconcile/context.ts"
import { contextFor } from "../reconcile/draft.ts"

export interface Item {
  readonly path: string
  readonly kind: Examined["kind"]
  readonly code: string
  /** ` -> target` for a symlink, and ` => first name` for a hard link. */
  readonly link: string
  readonly size: number
  /** The place in the plan of the action that settles it. */
  readonly index: number
}

export const DELETING = "*deleting  "
const LETTERS = { file: "f", folder: "d", symlink: "L", special: "S" }

interface Itemizing extends Context {
  /** The files go to another machine. */
  readonly isSent: boolean
  readonly listsAll: boolean
  /** rsync calls a file that gets a new name by this. */
  readonly oldName?: string | undefined
}

/** The nine letters for what differs between the source and what was there. */
const changesOf = (path: string, source: Copyable, before: Examined, isWritten: boolean, context: Context): string => {
  const { chown, chmod, xattr, touch } = differences(path, source, before, context)
  const { noTimes, omitLinkTimes, checksum } = context.options
  const names = Object.keys(xattr?.xattrs ?? {})
  const isResized = source.kind === "file" && before.kind === "file" && source.size !== before.size
  const losesTime = isWritten && (noTimes || (omitLinkTimes && source.kind === "symlink"))
  return [
    isWritten && (source.kind === "symlink" || (source.kind === "file" && checksum)) && "c",
    isResized && "s",
    losesTime ? "T" : touch && "t",
    chmod && chmod.mode !== before.mode && "p",
    chown && chown.uid !== before.uid && "o",
    chown && chown.gid !== before.gid && "g",
    false,
    names.some(isAcl) && "a",
    names.some((name) => !isAcl(name)) && "x",
  ]
    .map((letter) => letter || ".")
    .join("")
}

const codeOf = (action: Action, source: Copyable, context: Itemizing): string | undefined => {
  const { path } = action
  const alike = (entry: ReturnType<PlanInput["source"]["at"]>): entry is Examined =>
    isExamined(entry) && entry.kind === source.kind
  const present = action.action === "move" ? undefined : context.destination.at(path)
  // rsync tells how a new entry differs from the earlier copy.
  const before = [present, ...(context.earlier ?? []).map(([, tree]) => tree.at(path))].find(alike)
  const isMade = (CREATIONS as ReadonlyArray<string>).includes(action.action) && action.reason !== "linked-elsewhere"
  const isAsEarlier =
    before !== present &&
    (before?.kind === "folder" ||
      (before?.kind === "symlink" && source.kind === "symlink" && before.target === source.target))
  const isWritten = isMade && action.action !== "link" && !isAsEarlier
  const changes = linksEarlier(action)
    ? "........."
    : before
      ? changesOf(path, source, before, isWritten, context)
      : "+++++++++"
  const way = !isMade ? "." : action.action === "link" ? "h" : source.kind !== "file" ? "c" : context.isSent ? "<" : ">"
  const isTold = isWritten || /[^.]/.test(changes) || (action.action === "link" && !linksEarlier(action))
  if (!isTold && !context.listsAll) return undefined
  return (
    way +
    LETTERS[source.kind] +
    (/[^.]/.test(changes) || (isWritten && source.kind === "file") ? changes : " ".repeat(9))
  )
}

const itemOf = (action: Action, index: number, context: Itemizing): Item | undefined => {
  const { path } = action
  const source = context.source.at(path)
  if (!isExamined(source) || source.kind === "special") return undefined
  const code = path === ROOT && context.singleFile ? undefined : codeOf(action, source, context)
  const link =
    source.kind === "symlink"
      ? ` -> ${source.target}`
      : action.action === "link" && !linksEarlier(action)
        ? ` => ${action.to}`
        : ""
  const size =
    source.kind === "file"
      ? source.size
      : source.kind === "symlink"
        ? textToBytes(source.target).length
        : context.source.sizeOfFolder(path)
  return code === undefined ? undefined : { path: context.oldName ?? path, kind: source.kind, code, link, size, index }
}

/** In a folder, the files come first, and then each folder with all that it holds. */
const keyOf = ({ path, kind }: Item): string =>
  path === ROOT
    ? ""
    : kind === "folder"
      ? `\x02${path.replaceAll("/", "/\x02")}/`
      : path.replace(/(^|\/)(?=.*\/)/gs, "$1\x02").replace(/[^/]*$/, "\x01$&")

const inOrder = (items: Iterable<Item>, direction: 1 | -1): Iterable<Item> => {
  function* keyed(): Generator<Item & { key: string }> {
    for (const item of items) yield { ...item, key: keyOf(item) }
  }
  return sorted(keyed(), (a, b) => (a.key < b.key ? -direction : direction))
}

function* deletions(actions: ActionList, { destination }: Itemizing): Generator<Item> {
  const gone = (path: string, index: number): Item => ({
    path,
    kind: (destination.at(path) as Examined).kind,
    code: DELETING,
    link: "",
    size: 0,
    index,
  })
  const isReplaced = new Set(Array.from(actions.ofKind(...CREATIONS), ({ path, expect }) => expect.destination && path))
  for (const [index, action] of actions.entries("delete", "move")) {
    if (action.action === "move") yield gone(action.from, index)
    else if (action.reason !== "leftover" && !isReplaced.has(action.path)) yield gone(action.path, index)
  }
}

function* changes(actions: ActionList, context: Itemizing): Generator<Item> {
  const adjusted = new Set<string>()
  for (let index = 0; index < actions.length; index++) {
    const action = actions.at(index)
    if (action.action === "delete" || (action.action === "skip" && action.reason !== "unchanged")) continue
    if (isAdjustment(action) || action.action === "skip") {
      if (adjusted.has(action.path)) continue
      adjusted.add(action.path)
    }
    const item = itemOf(action, index, context)
    if (item) yield item
  }
}

/** In rsync's order, but for the deletions: those come all together, as they are done. A move is a deletion and a copy. */
export function* itemize(
  actions: ActionList,
  input: PlanInput,
  options: SyncOptions,
  settings: Pick<Itemizing, "isSent" | "listsAll" | "oldName">,
): Generator<Item> {
  const context = { ...contextFor(input, options, NO_ANSWERS), ...settings }
  if (!options.deletesLast) yield* inOrder(deletions(actions, context), -1)
  yield* inOrder(changes(actions, context), 1)
  if (options.deletesLast) yield* inOrder(deletions(actions, context), -1)
}
