import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { plural } from "../../../core/text/units.ts"
import { HistoryStore } from "../../history/service.ts"
import { type AnyCommand, described, unlisted } from "../framework/command.ts"
import { valued } from "../framework/parameters.ts"
import { wholeNumber } from "../../../core/text/readers.ts"
import { say } from "./print.ts"
import { userHistory } from "./user-history.ts"

export const clean = (kind: Kind): AnyCommand =>
  Command.make("clean", { max: valued("max", wholeNumber(0), "keep only the newest N") }, ({ max }) =>
    Effect.gen(function* () {
      const dropped = yield* (yield* HistoryStore).clean(max)
      say(`Dropped ${plural(dropped.length, kind.noun)}.`)
    }),
  ).pipe(
    Command.provide(userHistory(kind)),
    described({
      summary: kind.onDisk ? `drop the ${kind.name} that are gone, or old` : "drop old commands",
      notes: kind.onDisk ? [`A ${kind.noun} on a disk that is not plugged in counts as gone.`] : [],
      examples: [[`${kind.program} clean --max 10000`, "keep the newest ten thousand"]],
    }),
  )

/** Folds the spools into the snapshot now, which otherwise happens by itself. */
export const compact = (kind: Kind): AnyCommand =>
  Command.make("compact", {}, () => Effect.flatMap(HistoryStore, (history) => history.compact)).pipe(
    Command.provide(userHistory(kind)),
    unlisted,
  )
