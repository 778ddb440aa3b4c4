// What comes between having a plan and carrying it out: a dry run, `--summary` or `--ask`.
import * as Effect from "effect/Effect"
import { isFailure } from "../../../core/sync/plan/action.ts"
import { countChanges } from "../../../core/sync/plan/action-list.ts"
import { Refused, type UsageError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { STDERR, STDOUT } from "../../process/output.ts"
import { refuseIf } from "../../sync/connect.ts"
import { answerTo, isInteractive } from "./ask.ts"
import { page } from "./pager.ts"
import type { Screen } from "./screen.ts"
import { type Presented, type ShowOptions, showPlan, warnOfSkips, wholePlan } from "./show-plan.ts"

export interface ReviewOptions extends ShowOptions {
  readonly json?: boolean | undefined
  readonly ask?: boolean | undefined
  /** Standard input was read as a file, so it cannot give an answer. */
  readonly stdinIsTaken?: boolean | undefined
}

/** Prints a plan, and ends as applying it would. `jsonLines` are what `--json` prints. */
export const preview = (
  screen: Screen,
  presented: Presented,
  jsonLines: Iterable<string>,
  options: ReviewOptions,
): Effect.Effect<ExitCode, Refused> =>
  Effect.suspend(() => {
    const { plan, refusal } = presented
    const { json, quiet } = options
    screen.endProgress()
    if (json) screen.print(jsonLines)
    if (json || quiet) warnOfSkips(screen, plan, options)
    else showPlan(screen, STDOUT, presented, options)
    for (const notice of quiet ? [] : (plan.notices ?? [])) screen.notice(notice)
    if (refusal !== undefined) return new Refused({ message: refusal })
    return Effect.succeed([...plan.actions.ofKind("skip")].some(isFailure) ? ExitCode.failed : ExitCode.done)
  })

/** Shows a plan that is about to be carried out, if that is asked for. Under `--ask`, anything but yes is no. */
export const review = (
  screen: Screen,
  presented: Presented,
  options: ReviewOptions,
): Effect.Effect<void, Refused | UsageError> =>
  Effect.gen(function* () {
    const { plan, refusal } = presented
    const { json, summary, stdinIsTaken = false } = options
    const asks = options.ask && countChanges(plan.actions) > 0
    const isFolded = (asks || summary) && showPlan(screen, json ? STDERR : STDOUT, presented, options)
    yield* refuseIf(refusal)
    const offersPager = isFolded && isInteractive(stdinIsTaken)
    const question = `Apply this plan? [y/N]${offersPager ? " (p shows every line)" : ""}`
    while (asks) {
      const answer = (yield* answerTo(question, stdinIsTaken)).trim().toLowerCase()
      if (answer === "y" || answer === "yes") return
      if (!offersPager || answer !== "p") return yield* new Refused({ message: "nothing was changed" })
      if (!(yield* page(wholePlan(plan, false, options)))) screen.warn("there is no such pager; set PAGER, or add -v")
    }
  })
