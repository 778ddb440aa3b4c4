import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as NodeCommandExecutor from "@effect/platform-node/NodeCommandExecutor"
import * as Effect from "effect/Effect"
import { MAX_ENTRY_BYTES } from "../../../core/history/admission.ts"
import { formatsOf } from "../../../core/history/import/formats.ts"
import { explainDropped, places } from "../../../core/history/import/reasons.ts"
import { KINDS, type Kind } from "../../../core/history/kinds.ts"
import { isSqlite } from "../../../core/history/sqlite/pages.ts"
import { formatBytes, formatCount, plural } from "../../../core/text/units.ts"
import { Failed } from "../../errors.ts"
import { dmToolsFile } from "../../history/layout.ts"
import type { OnPlatform } from "../../history/platform.ts"
import { HistoryStore } from "../../history/service.ts"
import { fileSource, type Source } from "../../history/sources.ts"
import { usualSources } from "../../history/usual-sources.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { fromHome } from "../../process/folders.ts"
import { type AnyCommand, described, exitWith } from "../framework/command.ts"
import { operand } from "../framework/parameters.ts"
import { carryOn } from "./carry-on.ts"
import { say, warn } from "./print.ts"
import { userHistory } from "./user-history.ts"

const importOne = (kind: Kind, title: string, source: Source): OnPlatform<void> =>
  Effect.gen(function* () {
    const file = yield* source.read
    // Opening would take that file silently, and leave nothing to report.
    const store = file.name === dmToolsFile(kind) ? HistoryStore.layer(kind.name) : userHistory(kind)
    const report = yield* Effect.flatMap(HistoryStore, (history) => history.import(file)).pipe(Effect.provide(store))
    const { format, taken, known, dropped, tooLongAtLines, zerosAtLines, redated } = report
    const unit = file.parts ? undefined : isSqlite(file.bytes) ? "row" : "line"
    const notes = [...explainDropped(kind, report.droppedAtLines, unit)]
    if (zerosAtLines.length > 0) {
      notes.push(`skipped NUL bytes${places(zerosAtLines, unit)}: a crash leaves them in place of what it lost`)
    }
    if (redated > 0) notes.push(`dated ${plural(redated, kind.noun)} now, in place of a time in the future`)
    for (const note of notes) warn(title, `${fromHome(source.name)}: ${note}`)
    for (const line of tooLongAtLines) {
      warn(
        title,
        `${source.name}${unit ? `, ${unit} ${line}` : ""}: dropped, since an entry may have ${formatBytes(MAX_ENTRY_BYTES)} at most`,
      )
    }
    const counts = [`took ${plural(taken, kind.noun)}`, `dropped ${formatCount(dropped)}`]
    if (known > 0) counts.push(`had ${formatCount(known)} already`)
    say(`${fromHome(source.name)} (${format}): ${counts.join(", ")}.`)
  })

const search = (kind: Kind, title: string, format?: string): OnPlatform<ReadonlyArray<Source>> =>
  Effect.map(usualSources(kind, format), ({ sources, notices }) => {
    for (const notice of notices) warn(title, notice)
    return sources
  })

/** Imports all three histories from the usual places, and says whether all went well. */
export const importAllUsual = (title: string): OnPlatform<boolean> =>
  Effect.forEach(Object.values(KINDS), (kind) =>
    Effect.gen(function* () {
      const sources = yield* search(kind, title)
      // Everyone has typed commands, so finding none is news. Few have a history of folders or files.
      if (sources.length === 0 && !kind.onDisk) {
        say(`Found no history of commands to import. If you have one, run \`${kind.program} import FILE\`.`)
      }
      const isDone = yield* carryOn(title, sources, (source) => importOne(kind, title, source))
      if (!isDone) warn(title, `once that is mended, \`${kind.program} import\` takes what is missing`)
      return isDone
    }),
  ).pipe(Effect.map((outcomes) => outcomes.every(Boolean)))

export const importCommand = (kind: Kind): AnyCommand => {
  const formats = formatsOf(kind.name).map(({ name }) => name)
  const title = `${kind.program} import`
  const path = operand("FILE").pipe(Args.withDefault(undefined))
  const from = Options.choice("from", formats).pipe(
    Options.withPseudoName("FORMAT"),
    Options.withDescription(`${formats.toSorted().join(", ")}; else it is detected`),
    Options.withDefault(undefined),
  )
  return Command.make("import", { path, from }, ({ path, from }) =>
    Effect.gen(function* () {
      const sources = path === undefined ? yield* search(kind, title, from) : [fileSource(path, from)]
      if (sources.length === 0) {
        return yield* new Failed({
          message: `found no ${from ? `${from} ` : ""}history in the usual places; name a FILE`,
        })
      }
      if (sources.length === 1) return yield* importOne(kind, title, sources[0]!)
      if (!(yield* carryOn(title, sources, (source) => importOne(kind, title, source))))
        yield* exitWith(ExitCode.failed)
    }),
  ).pipe(
    Command.provide(NodeCommandExecutor.layer),
    described({
      summary: "take in the history of another tool or machine",
      notes: [
        "Without a FILE, looks in the usual places; - is standard input. Importing the same thing again changes nothing.",
      ],
      examples: [
        [title, "import all that is found"],
        [`${kind.program} export | ssh other ${title} -`, "merge this history into that of another machine"],
      ],
    }),
  )
}
