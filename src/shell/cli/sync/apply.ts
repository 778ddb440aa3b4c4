import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { isFailure } from "../../../core/sync/plan/action.ts"
import { type ActionList, type PackedPlan } from "../../../core/sync/plan/action-list.ts"
import { planLines, type SavedPlan } from "../../../core/sync/format/write.ts"
import { RUNNING } from "../../../core/sync/request/shared.ts"
import { changedAnything } from "../../../core/sync/schedule/outcomes.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { type Tally, tally } from "../../../core/sync/plan/tally.ts"
import { printable } from "../../../core/text/printable.ts"
import { formatBytes, formatDuration } from "../../../core/text/units.ts"
import { UsageError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { applyPlan } from "../../sync/apply.ts"
import { REST_MILLISECONDS } from "../../sync/live-files.ts"
import type { Report } from "../../sync/run.ts"
import { makePlan } from "../../sync/plan.ts"
import type { Session } from "../../sync/scan.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, operands, optionsOf, valued } from "../framework/parameters.ts"
import { anyText } from "../../../core/text/readers.ts"
import { commandOn } from "./advice.ts"
import { checkWritable, writeLines } from "./files.ts"
import {
  COMMON_NOTES,
  limitOptions,
  habitOptions,
  outputOptions,
  planningOptions,
  type ReachValues,
  reachOptions,
  reviewOptions,
} from "./options.ts"
import { refusalOf, withAdvice } from "./plan.ts"
import { readsStdin } from "./rules.ts"
import { requestFrom } from "./request.ts"
import { preview, review } from "./review.ts"
import { loadPlan } from "./saved.ts"
import type { Screen } from "./screen.ts"
import { toTell, undoHolds, warnOfSkips } from "./show-plan.ts"
import { type SyncEffect, withScreen, scanWithProgress } from "./setting.ts"
import { showRun } from "./show-run.ts"

const parameters = {
  roots: operands("SRC DEST", 0, 2),
  ...reviewOptions,
  plan: valued("plan", anyText("FILE"), "do what a saved plan says, and nothing else (- is stdin)"),
  ...planningOptions,
  ...outputOptions,
  progress: flag("progress", "show progress even off a terminal").pipe(Options.withAlias("P")),
  errList: valued("err-list", anyText("FILE"), "write the paths that failed, one a line"),
  skipStale: flag("skip-stale", "with --plan: leave out what has changed since, and do the rest"),
  ...optionsOf(RUNNING),
  ...limitOptions,
  ...reachOptions,
  ...habitOptions,
}
type Given = Command.Command.ParseConfig<typeof parameters>

const obtainPlan = (values: Given, screen: Screen): SyncEffect<{ session: Session; plan: SavedPlan<ActionList> }> =>
  Effect.gen(function* () {
    if (values.plan !== undefined) return yield* loadPlan(values.plan, values, values.roots, screen)
    if (values.skipStale) return yield* new UsageError({ message: "--skip-stale needs --plan FILE" })
    const session = yield* scanWithProgress(
      yield* requestFrom(values, values.roots),
      values.dryRun ? "inspect" : "change",
      screen,
      values,
    )
    return { session, plan: yield* makePlan(session) }
  })

/** A name that holds a newline is escaped, so that a line is a path. */
export const asLine = (path: string): string => (/[\n\r]/.test(path) ? printable(path) : path)

const failedPaths = ({ actions }: PackedPlan, outcomes: Report["outcomes"]): Iterable<string> =>
  new Set(
    outcomes
      .flatMap((outcome, index) => (outcome?.result === "done" ? [] : ([[actions.at(index), outcome]] as const)))
      .filter(([action, outcome]) => isFailure(action) || outcome?.result === "failed")
      .map(([{ path }]) => asLine(path)),
  )

export const summarise = (
  values: ReachValues & Pick<Given, "json" | "quiet" | "update" | "noUndo">,
  screen: Screen,
  session: Session,
  plan: SavedPlan<ActionList>,
  { outcomes, runs }: Report,
  counted: Tally,
): void => {
  const traffic = (session.source.endpoint.traffic ?? session.destination.endpoint.traffic)?.()
  if (values.json) return screen.print(planLines(plan, { outcomes, traffic }))
  if (values.quiet) return
  const done = summaryOf(toTell(counted, values.update), "done")
  screen.say(`Done in ${formatDuration(performance.now())}: ${done}.`)
  const lines: string[] = []
  if (traffic) lines.push(`Sent ${formatBytes(traffic.sent)}, received ${formatBytes(traffic.received)}.`)
  if (!values.noUndo && changedAnything(plan.actions, outcomes)) {
    lines.push(`${undoHolds(runs)} To take this back: ${commandOn("undo", session.destination.root.label, values)}`)
  }
  screen.print(lines)
}

export const apply: AnyCommand = Command.make("apply", parameters, (values) =>
  withScreen("sync apply", values, (screen) =>
    Effect.gen(function* () {
      const { errList } = values
      yield* checkWritable(errList)
      const { session, plan } = yield* obtainPlan(values, screen)
      const stdinIsTaken = values.plan === "-" || readsStdin(values)
      const options = { ...withAdvice(session, values), stdinIsTaken }
      if (values.dryRun || values.ask || values.summary) {
        const presented = { plan, refusal: refusalOf(session, plan, !values.noUndo) }
        if (values.dryRun) return yield* preview(screen, presented, planLines(plan), options)
        yield* review(screen, presented, options)
      }

      // What a person has read and agreed to is done exactly.
      const rest = values.ask || values.plan !== undefined ? undefined : REST_MILLISECONDS
      const settings = { undo: !values.noUndo, fsync: !values.noFsync, rest }
      const lists = (values.verbose || values.showSkipped) && !values.json && !values.quiet
      // What was done of a saved plan has made it stale.
      const again = values.plan === undefined ? "running it again" : "a new plan"
      const report = yield* showRun(screen, plan, { lists, again }, applyPlan(session, plan, settings))
      warnOfSkips(screen, plan, options)
      for (const notice of values.quiet ? [] : (plan.notices ?? [])) screen.notice(notice)
      const done = { ...plan, actions: report.actions }
      const counted = tally(done, report.outcomes)
      summarise(values, screen, session, done, report, counted)
      if (errList !== undefined) yield* writeLines(errList, failedPaths(plan, report.outcomes))
      return counted.failed > 0 ? ExitCode.failed : ExitCode.done
    }),
  ),
).pipe(
  described({
    summary: "plan it, then do it, keeping what undo needs",
    notes: COMMON_NOTES,
    examples: [
      ["hyla sync apply photos /mnt/backup", "copy what is new or changed"],
      ["hyla sync apply --mirror --ask photos nas:photos", "make an exact copy on another machine, after a look"],
      ["hyla sync apply --plan site.plan", "do what a saved plan says"],
    ],
  }),
)
