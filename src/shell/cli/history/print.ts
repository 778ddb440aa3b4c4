import type { Kind } from "../../../core/history/kinds.ts"
import { entryLine } from "../../../core/history/render.ts"
import { printable } from "../../../core/text/printable.ts"
import { print, printError, STDOUT, terminalOf } from "../../process/output.ts"
import { flag, type Option } from "../framework/option.ts"

export const nulOption: Option<boolean> = flag("null", "end each entry with NUL, and quote nothing", { short: "0" })

/** For a pipe the text is left exactly as it is. A terminal is spared what it would act on. */
export const forStdout = (): ((text: string) => string) => (terminalOf(STDOUT) ? printable : (text) => text)

export const printEntries = (kind: Kind, batches: Iterable<ReadonlyArray<string>>, endsWithNul: boolean): void => {
  const shown = forStdout()
  const end = endsWithNul ? "\0" : "\n"
  const render = endsWithNul ? shown : (text: string) => shown(entryLine(kind, text))
  for (const texts of batches) if (texts.length > 0 && !print(texts.map(render).join(end) + end)) return
}

/** A line for people, which may hold names. */
export const say = (line: string): void => void print(`${printable(line)}\n`)

export const warn = (title: string, message: string): void => printError(`${title}: ${printable(message)}\n`)
