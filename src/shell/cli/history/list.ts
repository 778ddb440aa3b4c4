import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { UsageError } from "../../errors.ts"
import type { ListOptions } from "../../history/list.ts"
import { HistoryStore } from "../../history/service.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operands, valued } from "../framework/parameters.ts"
import { moment } from "../framework/moment.ts"
import { anyText, wholeNumber } from "../../../core/text/readers.ts"
import { type Form, hasOneForm, MENU_ENTRIES, printList, wantedFor } from "./listing.ts"
import { SAMPLES } from "./samples.ts"
import { userHistory } from "./user-history.ts"

export const nullOption = flag("null", "end each entry with NUL, and quote nothing").pipe(Options.withAlias("0"))

const common = {
  words: operands("WORD", 0),
  reversed: flag("reversed", "newest first"),
  limit: valued("limit", wholeNumber(0), "only the newest N"),
  null: nullOption,
  json: flag("json", "one object a line, with the count and the latest use"),
}

const ofCommands = {
  cwd: valued("cwd", anyText("DIR"), "only what ran in this folder"),
  host: valued("host", anyText("NAME"), "only what ran on this machine of a shared history"),
  succeeded: flag("succeeded", "only what ended with status 0"),
  failed: flag("failed", "only what ended with another status"),
  since: valued("since", moment, "only what ran since 3h, 2d or 2026-01-31"),
}

const ofPaths = {
  all: flag("all", "also those that are gone"),
  kakoune: flag("kakoune", `a Kakoune menu of the newest ${MENU_ENTRIES}, or of --limit`),
}

export const list = (kind: Kind): AnyCommand =>
  Command.make("list", { ...common, ...(kind.onDisk ? ofPaths : ofCommands) }, (options: ListOptions & Form) =>
    Effect.gen(function* () {
      if (!hasOneForm(options)) {
        return yield* new UsageError({
          message: `choose one form of output: -0, --json${kind.kakoune ? " or --kakoune" : ""}`,
        })
      }
      const entries = yield* (yield* HistoryStore).list(wantedFor(options))
      printList(kind, { entries: () => [entries], texts: () => [entries.map(({ text }) => text)] }, options)
    }),
  ).pipe(
    Command.provide(userHistory(kind)),
    described({
      summary: `print each ${kind.noun} once, oldest first`,
      notes: [
        "WORDs keep the entries that contain them all, ignoring case unless one has a capital. An entry of several lines is printed quoted, on one.",
      ],
      examples: [
        [`${kind.program} list --limit 10 ${SAMPLES[kind.name].word}`, "the ten latest that contain a word"],
        [`${kind.program} list --reversed | fzf`, "pick one"],
      ],
    }),
  )
