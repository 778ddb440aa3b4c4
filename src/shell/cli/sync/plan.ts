import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { countChanges, type PackedPlan } from "../../../core/sync/plan/action-list.ts"
import { planLines } from "../../../core/sync/format/write.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { checkGuards, makePlan } from "../../sync/plan.ts"
import type { Session } from "../../sync/scan.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operand, valued } from "../framework/parameters.ts"
import { anyText } from "../../../core/text/readers.ts"
import { forgetIn } from "./advice.ts"
import { checkWritable, writeLines } from "./files.ts"
import {
  COMMON_NOTES,
  limitOptions,
  habitOptions,
  outputOptions,
  planningOptions,
  type ReachValues,
  reachOptions,
} from "./options.ts"
import { requestFrom } from "./request.ts"
import { preview } from "./review.ts"
import type { ShowOptions } from "./show-plan.ts"
import { withScreen, scanWithProgress } from "./setting.ts"

export const withAdvice = <Values extends ReachValues>(
  { destination }: Session,
  values: Values,
): Values & ShowOptions => ({
  ...values,
  forget: forgetIn(destination.root.label, values),
})

export const refusalOf = (session: Session, plan: PackedPlan, keepsUndo: boolean): string | undefined => {
  const room = checkGuards(session, plan, keepsUndo)
  return "refusal" in room ? room.refusal : undefined
}

/** `--check` only compares, which a destination that cannot be written to allows. */
const asIfWritable = ({ destination, ...session }: Session): Session => ({
  ...session,
  destination: { ...destination, root: { ...destination.root, obstacle: undefined, undoObstacle: undefined } },
})

const parameters = {
  source: operand("SRC"),
  destination: operand("DEST"),
  out: valued("out", anyText("FILE"), "save the plan, for `apply --plan`"),
  check: flag("check", "exit 4 if there is something to do"),
  ...planningOptions,
  ...outputOptions,
  ...limitOptions,
  ...reachOptions,
  ...habitOptions,
}

export const plan: AnyCommand = Command.make("plan", parameters, (values) =>
  withScreen("sync plan", { ...values, json: values.json || values.out === "-" }, (screen) =>
    Effect.gen(function* () {
      const { out, check } = values
      const request = yield* requestFrom(values, [values.source, values.destination])
      yield* checkWritable(out)
      const session = yield* scanWithProgress(request, "inspect", screen, values)
      const planned = yield* makePlan(session)
      if (out !== undefined && out !== "-") yield* writeLines(out, planLines(planned))
      const refusal = refusalOf(check ? asIfWritable(session) : session, planned, true)
      const options = { ...withAdvice(session, values), json: values.json || out === "-" }
      const code = yield* preview(screen, { plan: planned, refusal }, planLines(planned), options)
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
