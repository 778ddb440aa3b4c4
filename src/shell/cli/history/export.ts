import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { HistoryStore } from "../../history/service.ts"
import { print, printLines } from "../../process/output.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { forStdout } from "./print.ts"
import { userHistory } from "./user-history.ts"

export const exportCommand = (kind: Kind): AnyCommand =>
  Command.make("export", {}, () =>
    Effect.gen(function* () {
      const lines = yield* (yield* HistoryStore).export
      const shown = forStdout()
      printLines(lines, (text) => print(text.replace(/[^\t\n]+/g, shown)))
    }),
  ).pipe(
    Command.provide(userHistory(kind)),
    described({
      summary: "print every use, in the form that import merges",
      examples: [[`${kind.program} export > ${kind.name}.hyla`, "make a backup"]],
    }),
  )
