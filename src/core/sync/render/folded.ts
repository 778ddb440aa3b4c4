// A folded plan as text that fits a screen.
import { printable } from "../../text/printable.ts"
import { formatBytes, formatCount, plural } from "../../text/units.ts"
import { shortened, widthOf, wrap } from "../../text/width.ts"
import { isWithin } from "../model/path.ts"
import { type Action, isAdjustment, isReplacement } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import {
  type ForgetCommand,
  headOf,
  noteOf,
  reasonNote,
  shownPaths,
  signOf,
  WIDEST_COLUMN,
  whySkipped,
} from "./actions.ts"
import { type FoldedLine, Folding } from "./fold.ts"

export interface Page {
  readonly rows: number
  readonly columns: number
  readonly colour: boolean
  readonly forget?: ForgetCommand | undefined
}

interface Cells {
  readonly sign: string
  readonly word: string
  readonly subject: string
  readonly note: string
}

/** The sign, the word and a space. */
const HEAD = 10
const GAP = 2
/** A path is not cut shorter than this for the sake of its note. */
const LEAST_SUBJECT = 30
/** A longer note has no say in where the column of notes is. */
const SHORT_NOTE = 36

const noteOfOne = (action: Action, { bytes }: FoldedLine, forget: Page["forget"]): string => {
  if (action.action === "skip") return whySkipped(action, forget)
  return action.action !== "copy" && bytes > 0 ? formatBytes(bytes) : noteOf(action, 0).trimEnd()
}

/** What all actions of a line have in common, going by one of them. */
const sharedNote = (example: Action, { detail }: FoldedLine): string => {
  if (example.action === "skip") return whySkipped({ ...example, detail, expect: { source: null, destination: null } })
  if (detail === undefined) return ""
  if (isAdjustment(example)) return example.action === "xattr" ? "" : noteOf(example, 0)
  return isReplacement(example) || example.reason === "leftover" ? reasonNote(example) : ""
}

const noteOfMany = (example: Action, line: FoldedLine): string => {
  const { count, files, bytes, isRest } = line
  const more = isRest ? "more " : ""
  // That the folders come and go with their files is plain.
  const folders = files === 0 || isAdjustment(example) ? count - files : 0
  const isPartial = example.action === "delete" && !line.hasItsFolder && !isRest
  const ofFiles = isPartial ? `${formatCount(files)} of its files` : plural(files, `${more}file`)
  const amounts = [files > 0 && ofFiles, folders > 0 && plural(folders, `${more}folder`)]
  return [...amounts, bytes > 0 && formatBytes(bytes), sharedNote(example, line)].filter(Boolean).join(", ")
}

const subjectOfMany = ({ path, from, detail }: FoldedLine): string => {
  if (from === undefined) return `${path}/`
  if (from === path) return `within ${path}/`
  return `${from}/ → ${detail === undefined && isWithin(from, path) ? "several folders" : `${path}/`}`
}

const cellsOf = (line: FoldedLine, actions: ActionList, forget: Page["forget"]): Cells => {
  const { count, group, hasItsFolder } = line
  const example = actions.at(line.example)
  const sign = signOf(example)
  const word = isReplacement(example) ? "replace" : group === "new" && hasItsFolder ? "mkdir" : example.action
  if (count === 1)
    return { sign, word, subject: shownPaths(example), note: printable(noteOfOne(example, line, forget)) }
  return { sign, word, subject: printable(subjectOfMany(line)), note: printable(noteOfMany(example, line)) }
}

/** A note that does not fit beside its path goes on below it. */
const layOut = (all: ReadonlyArray<Cells>, { columns, colour }: Page): ReadonlyArray<string> => {
  const room = Math.max(columns - HEAD, 1)
  const notes = all.map(({ note }) => widthOf(note)).filter((width) => width <= SHORT_NOTE)
  const widest = Math.max(...all.map(({ subject }) => widthOf(subject)))
  const column = Math.min(widest, WIDEST_COLUMN, room - GAP - Math.max(...notes, 0))
  return all.flatMap(({ sign, word, subject, note }) => {
    const head = headOf(sign, word, colour)
    const beside = room - GAP - widthOf(note)
    if (note === "") return `${head} ${shortened(subject, room)}`
    if (beside < Math.min(widthOf(subject), LEAST_SUBJECT)) {
      const below = wrap(note, room).map((part) => " ".repeat(HEAD) + shortened(part, room))
      return [`${head} ${shortened(subject, room)}`, ...below]
    }
    const shown = shortened(subject, beside)
    return `${head} ${shown}${" ".repeat(Math.max(Math.min(column, beside) - widthOf(shown), 0) + GAP)}${note}`
  })
}

/** The included actions in at most `page.rows` lines, if they can be folded that far. */
export const foldedText = (
  actions: ActionList,
  isIncluded: (action: Action) => boolean,
  page: Page,
): { readonly lines: ReadonlyArray<string>; readonly isFolded: boolean } => {
  const folding = new Folding(actions, isIncluded, page.rows)
  for (let most = page.rows; ; most--) {
    const folded = folding.into(most)
    const lines = layOut(
      folded.map((line) => cellsOf(line, actions, page.forget)),
      page,
    )
    if (lines.length <= page.rows || most <= 1) return { lines, isFolded: folded.some(({ count }) => count > 1) }
  }
}
