import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { isFailure } from "../../../core/sync/plan/action.ts"
import { type ActionList, countChanges } from "../../../core/sync/plan/action-list.ts"
import { planLines, type SavedPlan } from "../../../core/sync/format/write.ts"
import { Refused } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { STDOUT, wantsColour } from "../../process/output.ts"
import { checkGuards, makePlan } from "../../sync/plan.ts"
import type { Session } from "../../sync/scan.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand, valued } from "../framework/parameters.ts"
import { anyText } from "../framework/readers.ts"
import { forgetIn } from "./advice.ts"
import { checkWritable, writeLines } from "./files.ts"
import {
  COMMON_NOTES,
  guardOptions,
  habitOptions,
  type OutputValues,
  outputOptions,
  planningOptions,
  type ReachValues,
  reachOptions,
} from "./options.ts"
import { requestFrom } from "./request.ts"
import type { Screen } from "./screen.ts"
import { planText, type ShowOptions, warnOfSkips } from "./show-plan.ts"
import { withScreen, scanWithProgress } from "./setting.ts"

export const showOptionsOf = (
  { destination }: Session,
  values: OutputValues & ReachValues & ShowOptions,
): ShowOptions => ({
  update: values.update,
  quiet: values.quiet,
  forget: forgetIn(destination.root.label, values),
})

/** `--check` only compares, which a destination that cannot be written to allows. */
const asIfWritable = ({ destination, ...session }: Session): Session => ({
  ...session,
  destination: { ...destination, root: { ...destination.root, obstacle: undefined, undoObstacle: undefined } },
})

/** Prints a plan, and ends as applying it would. */
export const preview = (
  screen: Screen,
  session: Session,
  plan: SavedPlan<ActionList>,
  values: OutputValues & ReachValues & ShowOptions & { readonly noUndo?: boolean; readonly check?: boolean },
): Effect.Effect<ExitCode, Refused> =>
  Effect.suspend(() => {
    const { json, quiet, noUndo, check } = values
    screen.endProgress()
    if (json) screen.print(planLines(plan))
    if (json || quiet) warnOfSkips(screen, plan, showOptionsOf(session, values))
    else screen.print(planText(plan, wantsColour(STDOUT), showOptionsOf(session, values)))
    for (const notice of quiet ? [] : (plan.notices ?? [])) screen.notice(notice)
    const room = checkGuards(check ? asIfWritable(session) : session, plan, !noUndo)
    if ("refusal" in room) return new Refused({ message: room.refusal })
    return Effect.succeed([...plan.actions.ofKind("skip")].some(isFailure) ? ExitCode.failed : ExitCode.done)
  })

const parameters = {
  source: operand("SRC"),
  destination: operand("DEST"),
  out: valued("out", anyText("FILE"), "save the plan, for `apply --plan`"),
  check: flag("check", "exit 4 if there is something to do"),
  ...planningOptions,
  ...outputOptions,
  verbose: flag("verbose").pipe(Options.withAlias("v")),
  ...guardOptions,
  ...reachOptions,
  ...habitOptions,
}

export const plan: AnyCommand = Command.make("plan", parameters, (values) =>
  withScreen("plan", values, (screen) =>
    Effect.gen(function* () {
      const { out, check } = values
      const request = yield* requestFrom(values, [values.source, values.destination])
      yield* checkWritable(out)
      const session = yield* scanWithProgress(request, "inspect", screen, values)
      const planned = yield* makePlan(session)
      if (out !== undefined && out !== "-") yield* writeLines(out, planLines(planned))
      const code = yield* preview(screen, session, planned, { ...values, json: values.json || out === "-" })
      return code === ExitCode.done && check && countChanges(planned.actions) > 0 ? ExitCode.workToDo : code
    }),
  ),
).pipe(
  described({
    summary: "show what would be copied, changed or deleted, and write nothing",
    notes: COMMON_NOTES,
    examples: [
      ["hyla sync plan photos /mnt/backup", "see what a backup would do"],
      ["hyla sync plan --mirror --gitignore --out site.plan site web:www", "save a plan to review and apply later"],
    ],
  }),
)
