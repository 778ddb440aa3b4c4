// What `list` and `query` print, whether they came the quick way or through @effect/cli.
import { kakouneMenu } from "../../../core/history/kakoune.ts"
import type { Kind } from "../../../core/history/kinds.ts"
import { entryJson, entryLine } from "../../../core/history/render.ts"
import type { Entry } from "../../../core/history/use.ts"
import type { ListOptions } from "../../history/list.ts"
import { print, printLines } from "../../process/output.ts"
import { forStdout } from "./print.ts"

export const MENU_ENTRIES = 100

export interface Form {
  readonly null?: boolean | undefined
  readonly json?: boolean | undefined
  readonly kakoune?: boolean | undefined
}

/** What was found, some at a time. Only one of the two is asked for. */
export interface Found {
  readonly entries: () => Iterable<ReadonlyArray<Entry>>
  readonly texts: () => Iterable<ReadonlyArray<string>>
}

export const hasOneForm = (form: Form): boolean => [form.null, form.json, form.kakoune].filter(Boolean).length <= 1

export const wantedFor = (options: ListOptions & Form): ListOptions =>
  options.kakoune ? { ...options, reversed: true, limit: options.limit ?? MENU_ENTRIES } : options

export const printTexts = (kind: Kind, batches: Iterable<ReadonlyArray<string>>, form: Form): void => {
  const shown = forStdout()
  const end = form.null ? "\0" : "\n"
  const render = form.null ? shown : (text: string) => shown(entryLine(kind, text))
  for (const texts of batches) if (texts.length > 0 && !print(texts.map(render).join(end) + end)) return
}

function* jsonLines(batches: Iterable<ReadonlyArray<Entry>>): Generator<string> {
  for (const entries of batches) yield* entries.map(entryJson)
}

export const printList = (kind: Kind, { entries, texts }: Found, form: Form): void => {
  if (form.json) printLines(jsonLines(entries()))
  else if (form.kakoune) printLines(kakouneMenu(kind, [...texts()].flat()).map(forStdout()))
  else printTexts(kind, texts(), form)
}

export const noMatch = (words: ReadonlyArray<string>, exclude: string | undefined): string =>
  `no ${exclude === undefined ? "" : "other "}folder ${words.length > 0 ? `matches "${words.join(" ")}"` : "is known yet"}`
