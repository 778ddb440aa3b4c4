import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { KINDS } from "../../../core/history/kinds.ts"
import { Failed } from "../../errors.ts"
import { HistoryStore } from "../../history/service.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operands, valued } from "../framework/parameters.ts"
import { anyText } from "../../../core/text/readers.ts"
import { nullOption } from "./list.ts"
import { noMatch, printTexts } from "./listing.ts"
import { userHistory } from "./user-history.ts"

const parameters = {
  words: operands("WORD", 0),
  list: flag("list", "print all that match, best first"),
  exclude: valued("exclude", anyText("DIR"), "leave out this folder"),
  null: nullOption,
}

export const query: AnyCommand = Command.make("query", parameters, ({ words, list, exclude, ...form }) =>
  Effect.gen(function* () {
    const paths = yield* (yield* HistoryStore).query(words, { exclude, limit: list ? Infinity : 1 })
    if (paths.length === 0) return yield* new Failed({ message: noMatch(words, exclude) })
    printTexts(KINDS.folders, [paths], form)
  }),
).pipe(
  Command.provide(userHistory(KINDS.folders)),
  described({
    summary: "print the folder that best matches some words",
    notes: [
      "WORDs match in order, ignoring case, the last one within the last component. Folders used often and lately rank first. Exits with 1 if none matches.",
    ],
    examples: [['cd "$(cwd-history query src pond)"', "go to ~/src/pond from anywhere"]],
  }),
)
