import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { HistoryStore } from "../../history/service.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { operands } from "../framework/parameters.ts"
import { isPaused } from "./adding.ts"
import { SAMPLES } from "./samples.ts"
import { userHistory } from "./user-history.ts"

export const add = (kind: Kind): AnyCommand =>
  Command.make("add", { texts: operands(SAMPLES[kind.name].operand, 1, kind.onDisk ? Infinity : 1) }, ({ texts }) =>
    Effect.flatMap(HistoryStore, (history) => (isPaused() ? Effect.void : history.add(texts))),
  ).pipe(
    Command.provide(userHistory(kind)),
    described({
      summary: `record a use of a ${kind.noun}`,
      notes: [
        kind.onDisk
          ? "Paths are stored absolute, with symlinks resolved."
          : "A command that is blank, starts with a space or holds a known kind of secret is dropped silently.",
      ],
      examples: [[`${kind.program} add ${SAMPLES[kind.name].entry}`, "remember it"]],
    }),
  )
