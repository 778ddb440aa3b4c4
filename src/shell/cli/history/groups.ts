// The three history commands: one implementation, described three times.
import * as Command from "@effect/cli/Command"
import { KINDS, type Kind, type KindName } from "../../../core/history/kinds.ts"
import { type AnyCommand, type Description, described } from "../framework/command.ts"
import { add } from "./add.ts"
import { clean, compact } from "./clean.ts"
import { exportCommand } from "./export.ts"
import { importCommand } from "./import.ts"
import { list } from "./list.ts"
import { query } from "./query.ts"
import { forgetRow, remove } from "./remove.ts"
import { stats } from "./stats.ts"
import { sync } from "./sync.ts"

const group = (kind: Kind, description: Description, ...more: ReadonlyArray<AnyCommand>): AnyCommand =>
  Command.make(kind.program).pipe(
    Command.withSubcommands([
      add(kind),
      list(kind),
      ...more,
      ...[remove, clean, importCommand, exportCommand, compact].map((define) => define(kind)),
    ]),
    described({ ...description, notes: ["`hyla setup` has your shells and editors record into it."] }),
  )

/** Each is made when it is asked for, since a run needs one at most. */
export const historyGroups: Readonly<Record<KindName, () => AnyCommand>> = {
  commands: () =>
    group(
      KINDS.commands,
      {
        summary: "the commands you ran, in all your shells",
        examples: [["cmd-history list --cwd . --failed", "what went wrong in this folder"]],
      },
      stats,
      sync,
      forgetRow,
    ),
  folders: () =>
    group(
      KINDS.folders,
      {
        summary: "the folders you were in",
        examples: [["cwd-history query pond", "the best match for a word"]],
      },
      query,
    ),
  files: () =>
    group(KINDS.files, {
      summary: "the files you opened",
      examples: [["mru-files list --reversed --limit 5", "the five latest"]],
    }),
}
