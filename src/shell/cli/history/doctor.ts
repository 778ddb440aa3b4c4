import * as Command from "@effect/cli/Command"
import * as NodeCommandExecutor from "@effect/platform-node/NodeCommandExecutor"
import * as Effect from "effect/Effect"
import { printable } from "../../../core/text/printable.ts"
import { checkAll } from "../../history/setup/checks.ts"
import type { Finding } from "../../history/setup/finding.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { printLines, STDOUT, wantsColour } from "../../process/output.ts"
import { type AnyCommand, described, exitWith } from "../framework/command.ts"

const COLOURS: Readonly<Record<Finding[0], number>> = { ok: 32, note: 33, problem: 31 }

const render = ([level, subject, text]: Finding): string => {
  const label = level.padEnd(9)
  return `${wantsColour(STDOUT) ? `\x1b[${COLOURS[level]}m${label}\x1b[0m` : label}${subject.padEnd(10)}${printable(text)}`
}

export const doctor: AnyCommand = Command.make("doctor", {}, () =>
  Effect.gen(function* () {
    const findings = yield* checkAll
    printLines(findings.map(render))
    if (findings.some(([level]) => level === "problem")) yield* exitWith(ExitCode.failed)
  }),
).pipe(
  Command.provide(NodeCommandExecutor.layer),
  described({
    summary: "show what is hooked, where the history is, and what is wrong",
    notes: [
      "Starts each hooked shell, with a scratch history, to see what it really does. Changes nothing. Each problem comes with its remedy, and makes the exit code 1.",
    ],
    examples: [["hyla doctor", "when Ctrl-R or z does not do what you expect"]],
  }),
)
