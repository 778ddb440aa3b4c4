import { printable } from "../../text/printable.ts"
import { formatBytes } from "../../text/units.ts"
import { widthOf } from "../../text/width.ts"
import {
  ACTION_NAMES,
  type Action,
  type Change,
  type ChangeReason,
  isAdjustment,
  isReplacement,
  type Skip,
  type SkipReason,
  subjectOf,
} from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"

const CHANGE_NOTES: Partial<Record<ChangeReason, string>> = {
  missing: "missing",
  "source-newer": "source is newer",
  "destination-newer": "overwrites a newer file",
  "size-differs": "size differs",
  "content-differs": "content differs",
  "times-ignored": "times are ignored",
  "linked-elsewhere": "is a hard link to something else",
  leftover: "left by a run that was killed",
}

const SKIP_NOTES: Record<SkipReason, string> = {
  unchanged: "unchanged",
  excluded: "excluded",
  special: "not copied: it is a FIFO, socket or device",
  vanished: "vanished during the run",
  "destination-newer": "destination is newer",
  "mount-point": "not deleted: something is mounted on it",
  "holds-undo": "not deleted: it holds undo data of its own",
  unreadable: "cannot be read",
  unsupported: "cannot be copied",
  "in-the-way": "cannot be copied",
  stale: "stale",
  dependency: "left out",
  "changed-since": "left alone, as it has changed since the apply",
}

/** Gives the command that frees what undo holds for a folder of the destination. */
export type ForgetCommand = (path: string) => string

/** Why a path is skipped, and what to do about it. */
export const whySkipped = (skip: Skip, forget?: ForgetCommand): string => {
  const { path, reason, detail } = skip
  const { source, destination } = skip.expect
  if (reason === "holds-undo" && forget) return `${SKIP_NOTES[reason]}; to free it: ${forget(path)}`
  if (reason !== "destination-newer") return SKIP_NOTES[reason] + (detail ? `: ${detail}` : "")
  const shorter = source?.kind === "file" && destination?.kind === "file" && destination.size < source.size
  return `${SKIP_NOTES[reason]}${shorter ? " (and shorter)" : ""}; --overwrite-newer replaces it`
}

const octal = (mode: number): string => mode.toString(8).padStart(3, "0")

export const reasonNote = ({ reason }: Change): string => CHANGE_NOTES[reason] ?? ""

export const noteOf = (change: Change, sizeColumn: number): string => {
  const { mode, uid, gid, xattrs } = change.attributes
  switch (change.action) {
    case "copy":
      return `${formatBytes(change.size).padStart(sizeColumn)}  ${reasonNote(change)}`
    case "chmod":
      return `${octal(change.was)} → ${octal(mode ?? change.was)}`
    case "chown":
      return `to ${uid ?? ""}:${gid ?? ""}`
    case "xattr":
      return Object.keys(xattrs ?? {}).join(", ")
    case "symlink":
      return `→ ${change.target}`
    case "link":
      return `= ${change.earlier === undefined ? "" : `${change.earlier.replace(/\/+$/, "")}/`}${change.to}`
    case "move":
      return mode === undefined ? "" : `mode → ${octal(mode)}`
    default:
      return change.reason === "leftover" ? CHANGE_NOTES.leftover! : ""
  }
}

export const signOf = (action: Action): string => {
  if (action.action === "skip") return action.reason === "unchanged" || action.reason === "excluded" ? " " : "!"
  if (action.action === "delete") return "-"
  if (action.action === "move") return ">"
  return isAdjustment(action) || isReplacement(action) ? "~" : "+"
}

const COLOURS: Readonly<Record<string, number>> = { "+": 32, "~": 33, ">": 36, "-": 31, "!": 35, " ": 2 }

/** The path as people write it: a folder ends in a slash. */
export const shownPath = (action: Action): string =>
  printable(action.path) + (subjectOf(action)?.kind === "folder" ? "/" : "")

/** Whether people get a line for it. */
export const isShown = ({ reason }: Action): boolean => reason !== "contents-changed"

/** What needs the closest look comes last, where it has not scrolled away: moves, deletes, and what is left out. */
export function* inReadingOrder(actions: ActionList): Generator<Action> {
  for (const action of actions.ofKind(...ACTION_NAMES.filter((name) => name !== "move" && name !== "delete"))) {
    if (signOf(action) !== "!") yield action
  }
  yield* actions.ofKind("move")
  yield* actions.ofKind("delete")
  for (const skip of actions.ofKind("skip")) if (signOf(skip) === "!") yield skip
}

/** The same, with where a move comes from. */
export const shownPaths = (action: Action): string =>
  (action.action === "move" ? `${printable(action.from)} → ` : "") + shownPath(action)

export const WIDEST_COLUMN = 48

/** The start of a line, which takes nine columns. */
export const headOf = (sign: string, word: string, colour: boolean): string =>
  colour ? `\x1b[${COLOURS[sign]}m${sign} ${word.padEnd(7)}\x1b[0m` : `${sign} ${word.padEnd(7)}`

/** Gives the line of any of these actions, with the notes in one column. */
export const actionRenderer = (
  actions: Iterable<Action>,
  colour: boolean,
  forget?: ForgetCommand,
): ((action: Action) => string) => {
  let [column, sizeColumn] = [0, 0]
  for (const action of actions) {
    if (column < WIDEST_COLUMN) column = Math.min(Math.max(column, widthOf(shownPaths(action))), WIDEST_COLUMN)
    if (action.action === "copy") sizeColumn = Math.max(sizeColumn, formatBytes(action.size).length)
  }
  return (action) => {
    const subject = shownPaths(action)
    const note = printable(action.action === "skip" ? whySkipped(action, forget) : noteOf(action, sizeColumn))
    const rest = note === "" ? subject : `${subject}${" ".repeat(Math.max(column - widthOf(subject), 0))}  ${note}`
    return `${headOf(signOf(action), action.action, colour)} ${rest}`
  }
}
