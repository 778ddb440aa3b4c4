import { printable } from "../../../core/text/printable.ts"
import { widthOf, wrap } from "../../../core/text/width.ts"
import { printError, printLines, STDERR, STDOUT, terminalOf } from "../../process/output.ts"

const ERASE_LINE = "\r\x1b[K"
/** A quick run shows no progress at all. In a log, a line a second is plenty. */
const MILLISECONDS = { terminal: 100, log: 1000 }

/** Standard output and standard error, with one line of progress that stays below what is printed. */
export class Screen {
  readonly #title: string
  readonly #terminal: NodeJS.WriteStream | undefined
  readonly #showsProgress: boolean
  #warningRows = 0
  readonly #noticed = new Set<string>()
  #timer: NodeJS.Timeout | undefined
  #render: (width: number) => string = () => ""
  #isDrawn = false
  #copy: ((message: string) => void) | undefined

  constructor(title: string, progress: "never" | "on a terminal" | "always") {
    this.#title = title
    this.#terminal = progress === "never" || process.env.TERM === "dumb" ? undefined : terminalOf(STDERR)
    this.#showsProgress = progress === "always" || this.#terminal !== undefined
  }

  /** Shows what `render` gives for the width at hand, again and again, until another takes its place. */
  showProgress(render: (width: number) => string): void {
    this.#render = render
    if (!this.#showsProgress) return
    this.#timer ??= setInterval(
      () => this.#draw(this.#render),
      this.#terminal ? MILLISECONDS.terminal : MILLISECONDS.log,
    ).unref()
  }

  /** A log gets the `last` state too, which a terminal has no need of. */
  endProgress(last?: (width: number) => string): void {
    clearInterval(this.#timer)
    this.#timer = undefined
    if (last && this.#showsProgress && !this.#terminal) this.#draw(last)
    this.#erase()
  }

  /** To standard output. */
  print(lines: Iterable<string>): void {
    this.#erase()
    printLines(lines)
  }

  /** A sentence for standard output, which on a terminal is broken between words. */
  say(sentence: string): void {
    this.print(wrap(sentence, terminalOf(STDOUT)?.columns || Infinity))
  }

  /** To standard error. */
  tell(lines: Iterable<string>): void {
    this.#erase()
    printLines(lines, (text) => (printError(text), true))
  }

  warn(message: string): void {
    this.tell([`${this.#title}: ${printable(message)}`])
    this.#warningRows += this.rowsFor(message)
    this.#copy?.(printable(message))
  }

  copyWarningsTo(copy: (message: string) => void): void {
    this.#copy = copy
  }

  /** The rows of the terminal that a warning takes. */
  rowsFor(message: string): number {
    const columns = terminalOf(STDERR)?.columns
    return columns ? Math.ceil(widthOf(`${this.#title}: ${printable(message)}`) / columns) : 0
  }

  /** Those that the warnings so far have taken. */
  get warningRows(): number {
    return this.#warningRows
  }

  /** A warning that is said once, however often it comes up. */
  notice(message: string): void {
    if (!this.#noticed.has(message)) this.warn(message)
    this.#noticed.add(message)
  }

  #draw(render: (width: number) => string): void {
    const width = this.#terminal?.columns || 100
    const line = render(width).slice(0, width - 1)
    printError(this.#terminal ? `\r${line}\x1b[K` : `${line}\n`)
    this.#isDrawn = this.#terminal !== undefined
  }

  #erase(): void {
    if (this.#isDrawn) printError(ERASE_LINE)
    this.#isDrawn = false
  }
}
