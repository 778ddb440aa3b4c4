import { resolve } from "node:path"
import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import type { Erased } from "../../../core/history/forget.ts"
import { KINDS, type Kind } from "../../../core/history/kinds.ts"
import { unquoteLine } from "../../../core/history/render.ts"
import { commandIn } from "../../../core/history/search/rows.ts"
import { keepersOf } from "../../../core/history/share/machines.ts"
import { plural } from "../../../core/text/units.ts"
import { UsageError } from "../../errors.ts"
import { attempt } from "../../history/attempt.ts"
import { storeOf } from "../../history/layout.ts"
import { isMatch } from "../../history/search/pick.ts"
import { realPath } from "../../history/paths.ts"
import { readText } from "../../history/platform.ts"
import { HistoryStore } from "../../history/service.ts"
import { loadSharing, ownName } from "../../history/share/sharing.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { type AnyCommand, described, exitWith, unlisted } from "../framework/command.ts"
import { flag, operand, operands, valued } from "../framework/parameters.ts"
import { anyText } from "../../../core/text/readers.ts"
import { say, warn } from "./print.ts"
import { SAMPLES } from "./samples.ts"
import { userHistory } from "./user-history.ts"

/** The entries that an argument may mean: it can be a line of `list`, or a path by way of a symlink. */
const spellings = (kind: Kind, given: string): ReadonlyArray<string> => {
  if (given === "") return []
  const text = unquoteLine(kind, given) ?? given
  return kind.onDisk ? [resolve(text), realPath(text)] : [given, text]
}

interface Unwanted {
  readonly entries: ReadonlyArray<string>
  readonly matching: string | undefined
  readonly secrets?: boolean
}

const sayWhoHoldsIt = (kind: Kind, hosts: Erased["hosts"], isExact: boolean): void => {
  const sharing = loadSharing(storeOf(kind))
  const { where, machines } = sharing
  if (!where && Object.keys(machines).length > 0) say("Sharing is off, so the other machines and their place keep it.")
  if (!where) return
  const own = ownName(sharing)
  const names = hosts === "any" ? Object.values(machines).flat() : [...hosts].map((host) => host || own)
  const others = keepersOf(new Set(names), machines).filter((name) => name !== own)
  const then = others.length > 0 ? `, and then ${others.join(", ")}` : ""
  say(`It leaves ${where.address} once these have exchanged: this machine${then}. \`cmd-history sync\` does so now.`)
  if (!isExact) say("Only commands that have arrived here were searched. Run this again once all have exchanged.")
}

const removeFrom = (kind: Kind, { entries, matching, secrets }: Unwanted) =>
  Effect.gen(function* () {
    if (secrets && (matching !== undefined || entries.length > 0)) {
      return yield* new UsageError({ message: "give --secrets without entries or --matching" })
    }
    if (!secrets && (matching === undefined) === (entries.length === 0)) {
      return yield* new UsageError({ message: "give either the entries or --matching TEXT" })
    }
    const meant = yield* attempt(".", () => entries.map((given) => spellings(kind, given)))
    const named = matching ? { containing: matching } : { entries: meant.flat() }
    const { texts, withoutFolder, hosts } = yield* (yield* HistoryStore).erase(secrets ? { secrets } : named)
    const removed = new Set(texts)

    const missing = entries.filter((_, at) => !meant[at]!.some((text) => removed.has(text)))
    for (const given of missing) warn(`${kind.program} remove`, `${given}: not in the history`)
    const hasErased = removed.size + withoutFolder > 0
    // The text may be a secret, so it is not repeated.
    if (matching && !hasErased) warn(`${kind.program} remove`, "no entry contains that text")
    if (secrets && removed.size === 0) warn(`${kind.program} remove`, "no command seems to hold a secret")
    if (removed.size > 0) say(`Removed ${plural(removed.size, kind.noun)}.`)
    else if (hasErased) say(`Took a folder with that text off ${plural(withoutFolder, "use")}.`)
    if (hasErased || hosts === "any") yield* attempt(".", () => sayWhoHoldsIt(kind, hosts, entries.length > 0))
    if (missing.length > 0 || !hasErased) yield* exitWith(ExitCode.failed)
  })

export const remove = (kind: Kind): AnyCommand => {
  const common = {
    entries: operands(SAMPLES[kind.name].operand, 0),
    matching: valued("matching", anyText("TEXT"), "instead, every entry that contains this very text"),
  }
  const secrets = flag("secrets", "instead, every command that seems to hold a secret")
  const parameters: typeof common = { ...common, ...(!kind.onDisk && { secrets }) }
  return Command.make("remove", parameters, (unwanted) => removeFrom(kind, unwanted)).pipe(
    Command.provide(userHistory(kind)),
    described({
      summary: "erase entries from every file of this history",
      notes: [
        "An import does not bring them back. The history files of other programs are not touched.",
        ...(kind.onDisk ? [] : ["In a shared history, they go from every machine."]),
      ],
      examples: [
        [`${kind.program} remove ${SAMPLES[kind.name].entry}`, "forget one entry"],
        [`${kind.program} remove --matching hunter2`, "forget all that hold a text"],
      ],
    }),
  )
}

/** What fzf runs for Ctrl-X: erases the command of the row that FILE holds, if it matches the query. */
export const forgetRow: AnyCommand = Command.make(
  "forget-row",
  { file: operand("FILE"), query: operand("QUERY") },
  ({ file, query }) =>
    Effect.gen(function* () {
      const row = ((yield* readText(file)) ?? "").replace(/[\0\n]$/, "")
      const text = commandIn(row)
      if (!text || !(yield* Effect.promise(() => isMatch(query, row)))) return
      yield* (yield* HistoryStore).remove({ entries: [text] })
    }),
).pipe(Command.provide(userHistory(KINDS.commands)), unlisted)
