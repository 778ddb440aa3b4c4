// Reads a person's answer to a question.
import fs from "node:fs"
import { createInterface } from "node:readline"
import { isatty, ReadStream } from "node:tty"
import * as Prompt from "@effect/cli/Prompt"
import * as NodeTerminal from "@effect/platform-node/NodeTerminal"
import { Terminal, type UserInput } from "@effect/platform/Terminal"
import * as Effect from "effect/Effect"
import { UsageError } from "../../errors.ts"
import { outputWritten, printError, STDERR, terminalOf, wantsColour } from "../../process/output.ts"

/** `NodeTerminal` reads only standard input, and waits for ever at the end of a pipe. */
const readLine = (question: string, input: NodeJS.ReadStream): Effect.Effect<string> =>
  Effect.async((resume) => {
    printError(`${question} `)
    const lines = createInterface({ input })
    let answer = ""
    lines.once("line", (line) => {
      answer = line
      lines.close()
    })
    lines.once("close", () => {
      // A terminal has echoed the newline.
      if (!input.isTTY) printError("\n")
      resume(Effect.succeed(answer))
    })
  })

const prompt = (question: string, screen: NodeJS.WriteStream): Effect.Effect<string> =>
  Effect.gen(function* () {
    let quitKey = ""
    const quits = ({ key }: UserInput): boolean =>
      key.ctrl && (key.name === "c" || key.name === "d") && Boolean((quitKey = key.name))
    // A prompt would write to standard output, which may be taking JSON, and in colour whatever NO_COLOR says.
    const terminal = Terminal.of({
      ...(yield* NodeTerminal.make(quits)),
      columns: Effect.succeed(screen.columns || 80),
      display: (text) => Effect.sync(() => printError(wantsColour(STDERR) ? text : text.replace(/\x1b\[[\d;]*m/g, ""))),
    })
    const asking = Effect.provideService(Prompt.text({ message: question }), Terminal, terminal)
    return yield* Effect.catchAll(asking, () => {
      printError("\n")
      if (quitKey !== "c") return Effect.succeed("")
      // The prompt has taken Ctrl-C for a key, so the signal is sent as the terminal would have sent it.
      process.kill(0, "SIGINT")
      return Effect.never
    })
  }).pipe(Effect.scoped)

/** Whether a person is typing the answers. */
export const isInteractive = (stdinIsTaken: boolean): boolean =>
  terminalOf(STDERR) !== undefined && (stdinIsTaken || isatty(0))

/** Empty if there is no answer. Where standard input is taken, it asks the terminal. */
export const answerTo = (question: string, stdinIsTaken: boolean): Effect.Effect<string, UsageError> =>
  Effect.gen(function* () {
    // The question comes after the plan, also where that goes through a pipe.
    yield* Effect.promise(outputWritten)
    const screen = process.env.TERM === "dumb" ? undefined : terminalOf(STDERR)
    if (!stdinIsTaken) return yield* screen && isatty(0) ? prompt(question, screen) : readLine(question, process.stdin)
    const keyboard = yield* Effect.try({
      try: () => new ReadStream(fs.openSync("/dev/tty", "r")),
      catch: () => new UsageError({ message: "--ask needs a terminal when standard input is used for a file" }),
    })
    return yield* readLine(question, keyboard)
  })
