import { printable } from "../../../core/text/printable.ts"
import { print, printError, STDOUT, terminalOf } from "../../process/output.ts"

/** For a pipe the text is left exactly as it is. A terminal is spared what it would act on. */
export const forStdout = (): ((text: string) => string) => (terminalOf(STDOUT) ? printable : (text) => text)

/** A line for people, which may hold names. */
export const say = (line: string): void => void print(`${printable(line)}\n`)

export const warn = (title: string, message: string): void => printError(`${title}: ${printable(message)}\n`)
