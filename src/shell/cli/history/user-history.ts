import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Kind } from "../../../core/history/kinds.ts"
import { storeOf } from "../../history/layout.ts"
import { HistoryStore } from "../../history/service.ts"
import { fileSource } from "../../history/sources.ts"
import { warn } from "./print.ts"
import { awaitedDmToolsFile } from "./upkeep.ts"

const takeOverDmTools = (kind: Kind): Effect.Effect<void, never, HistoryStore> =>
  Effect.gen(function* () {
    const history = yield* HistoryStore
    const awaited = awaitedDmToolsFile(storeOf(kind))
    if (!awaited) return
    yield* Effect.catchAll(Effect.flatMap(fileSource(awaited, "lines").read, history.import), ({ message }) => {
      warn(kind.program, message)
      // The snapshot that this makes keeps the warning from coming back at every prompt.
      return Effect.ignore(history.compact)
    })
  })

/** The user's history of that kind, which on first use takes over that of dm-tools. */
export const userHistory = (kind: Kind): Layer.Layer<HistoryStore> =>
  Layer.tap(HistoryStore.layer(kind.name), (store) => Effect.provide(takeOverDmTools(kind), store))
