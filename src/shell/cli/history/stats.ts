import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { KINDS } from "../../../core/history/kinds.ts"
import { renderStats } from "../../../core/history/stats.ts"
import { jsonLine } from "../../../core/text/printable.ts"
import { HistoryStore } from "../../history/service.ts"
import { printLines } from "../../process/output.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, valued } from "../framework/parameters.ts"
import { wholeNumber } from "../../../core/text/readers.ts"
import { userHistory } from "./user-history.ts"

const ROWS = 10

const parameters = {
  limit: valued("limit", wholeNumber(1, 10_000), `rows in each table (${ROWS})`),
  json: flag("json", "print one JSON object"),
}

export const stats: AnyCommand = Command.make("stats", parameters, ({ limit = ROWS, json }) =>
  Effect.gen(function* () {
    const figures = yield* (yield* HistoryStore).stats(limit)
    printLines(json ? [jsonLine(figures)] : renderStats(figures))
  }),
).pipe(
  Command.provide(userHistory(KINDS.commands)),
  described({
    summary: "show the most used commands, how often they fail, and the slowest",
    examples: [["cmd-history stats", "see what you type all day"]],
  }),
)
