import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { destinationsTable, runsTable, versionsTable } from "../../../core/sync/render/log.ts"
import { jsonLine, printable } from "../../../core/text/printable.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { listDestinations, listRuns, listVersions } from "../../sync/log.ts"
import { openForUndo } from "../../sync/undo.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { operand } from "../framework/parameters.ts"
import { outputOptions, reachOptions } from "./options.ts"
import { pathIn } from "./path-in.ts"
import { withScreen } from "./setting.ts"

const parameters = {
  destination: operand("DEST").pipe(Args.withDefault(undefined)),
  path: operand("PATH").pipe(Args.withDefault(undefined)),
  json: outputOptions.json,
  ...reachOptions,
}

export const log: AnyCommand = Command.make("log", parameters, (values) =>
  withScreen("sync log", values, (screen) =>
    Effect.gen(function* () {
      let isComplete = true
      const warn = (message: string): void => {
        isComplete = false
        screen.notice(message)
      }
      const show = <Row>(
        rows: ReadonlyArray<Row>,
        table: (rows: ReadonlyArray<Row>) => ReadonlyArray<string>,
        none: string,
      ): ExitCode => {
        screen.print(
          values.json ? rows.map(jsonLine) : rows.length > 0 ? table(rows) : [printable(`Undo holds ${none}.`)],
        )
        return isComplete ? ExitCode.done : ExitCode.failed
      }
      const { destination } = values
      if (destination === undefined) return show(yield* listDestinations, destinationsTable, "nothing on this machine")
      const side = yield* openForUndo(parseAddress(destination), "inspect")
      if (values.path === undefined) return show(yield* listRuns(side, warn), runsTable, `nothing for ${destination}`)
      const path = yield* pathIn(side, values.path)
      return show(yield* listVersions(side, path, warn), versionsTable, `no version of ${path} in ${destination}`)
    }),
  ),
).pipe(
  described({
    summary: "list what undo holds: the destinations, one's runs, or one path's old versions",
    notes: [
      "PATH is relative to DEST. The newest come first. A host keeps the data of its own folders, so name those.",
    ],
    examples: [
      ["hyla sync log", "every folder of this machine that has undo data"],
      ["hyla sync log /mnt/backup", "what each run did there"],
      ["hyla sync log /mnt/backup notes.txt", "the versions of a file that can be restored"],
    ],
  }),
)
