import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { planLines } from "../../../core/sync/format/write.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { words } from "../../../core/sync/request/readers.ts"
import { parseRsync, type RsyncArguments } from "../../../core/sync/request/rsync-arguments.ts"
import { RSYNC_OPTIONS } from "../../../core/sync/request/rsync-options.ts"
import { type RsyncOutput, rsyncOutputOf } from "../../../core/sync/request/rsync-output.ts"
import { type RsyncReach, rsyncReachOf, rsyncRequestOf } from "../../../core/sync/request/rsync-request.ts"
import { printable } from "../../../core/text/printable.ts"
import { workingFolder } from "../../process/folders.ts"
import type { UsageError } from "../../errors.ts"
import type { ExitCode } from "../../process/exit-code.ts"
import { applyPlan } from "../../sync/apply.ts"
import { refuseIf, type SyncRequest } from "../../sync/connect.ts"
import { REST_MILLISECONDS } from "../../sync/live-files.ts"
import { makePlan } from "../../sync/plan.ts"
import type { RunEvent } from "../../sync/run.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { verbatim } from "../framework/parameters.ts"
import { summarise } from "../sync/apply.ts"
import { refusalOf, withAdvice } from "../sync/plan.ts"
import { listedPaths, orMisuse } from "../sync/request.ts"
import { preview, review } from "../sync/review.ts"
import { readsStdin, rulesOf } from "../sync/rules.ts"
import type { Screen } from "../sync/screen.ts"
import { type SyncEffect, scanWithProgress, withScreen } from "../sync/setting.ts"
import { warnOfSkips } from "../sync/show-plan.ts"
import { showRun } from "../sync/show-run.ts"
import { rsyncCodeOf, withRsyncCode } from "./exit-codes.ts"
import { Items } from "./items.ts"
import { type Log, openLog } from "./log-file.ts"

const IN_PLACE =
  "--inplace has no effect: files are replaced whole, so that none is ever half written and undo can keep the old one"

interface Job extends RsyncArguments {
  readonly request: SyncRequest
  readonly output: RsyncOutput
  readonly reach: RsyncReach
}

const jobOf = (given: ReadonlyArray<string>): Effect.Effect<Job, UsageError> =>
  Effect.gen(function* () {
    const parsed = yield* orMisuse(parseRsync(given))
    const { values } = parsed
    const { options, ...roots } = yield* orMisuse(rsyncRequestOf(parsed, workingFolder()))
    const output = yield* orMisuse(rsyncOutputOf(values))
    const reach = yield* orMisuse(rsyncReachOf(values, words.read(process.env.RSYNC_RSH ?? "")))
    const rules = yield* rulesOf(values, values.cvsExclude)
    const sources = { ...options.sources, paths: (yield* listedPaths(values)) ?? options.sources.paths }
    const showSkipped = options.showSkipped || output.listsAll
    return { ...parsed, output, reach, request: { ...roots, options: { ...options, rules, sources, showSkipped } } }
  })

const carryOut = (
  { values, request, output, reach }: Job,
  screen: Screen,
  log: Log | undefined,
): SyncEffect<ExitCode> =>
  Effect.gen(function* () {
    const { dryRun, quiet, json, noUndo } = values
    if (values.inplace && !quiet) screen.notice(IN_PLACE)
    const session = yield* scanWithProgress(request, dryRun ? "inspect" : "change", screen, {
      quiet,
      isWhole: output.stats > 1,
    })
    const plan = yield* makePlan(session)
    const options = {
      ...withAdvice(session, { ...values, ...reach }),
      verbose: values.verbose.length > 0,
      stdinIsTaken: readsStdin(values),
    }
    const presented = {
      plan,
      refusal: dryRun || values.ask || values.summary ? refusalOf(session, plan, !noUndo) : undefined,
    }
    const isItemized = values.itemize.length > 0 || values.outFormat !== undefined
    const showsPlan = dryRun && (!isItemized || json)
    const items = new Items(
      screen,
      log,
      session,
      plan,
      showsPlan ? { ...output, format: undefined, listsDeletions: false } : output,
      values,
    )
    const showStats = (): void => {
      const traffic = (session.source.endpoint.traffic ?? session.destination.endpoint.traffic)?.()
      if (output.stats > 1 && !quiet && !json)
        screen.print(["", ...items.stats.lines(session.input, values.humanReadable.length, traffic), ""])
    }
    const announce = (): void => {
      const isMade = plan.actions.ofKind("mkdir").next().value?.path === ROOT
      const name = printable(request.destination.path.replace(/(?<=.)\/+$/, ""))
      if (isMade && output.format !== undefined && !quiet && !json && !showsPlan)
        screen.print([`created directory ${name}`])
    }

    if (dryRun) {
      if (showsPlan) yield* preview(screen, presented, planLines(plan), options)
      else warnOfSkips(screen, plan, options)
      announce()
      items.advance(() => ({ result: "done" }))
      showStats()
      return yield* Effect.as(refuseIf(presented.refusal), rsyncCodeOf(plan.actions))
    }
    yield* review(screen, presented, options)
    const settings = { undo: !noUndo, fsync: !values.noFsync, rest: values.ask ? undefined : REST_MILLISECONDS }
    let hasBegun = false
    const follow = (event: RunEvent): void => {
      if (event._tag === "Progress") return
      if (!hasBegun && (hasBegun = true)) announce()
      const { outcomes } = event._tag === "Settled" ? event.results : event.report
      items.advance((index) => outcomes[index] ?? (event._tag === "Finished" ? { result: "failed" } : undefined))
    }
    const events = Stream.tap(applyPlan(session, plan, settings), (event) => Effect.sync(() => follow(event)))
    const report = yield* showRun(screen, plan, { lists: false, again: "running it again" }, events)
    warnOfSkips(screen, plan, { ...options, quiet: quiet || !values.devices })
    for (const notice of quiet ? [] : (plan.notices ?? [])) screen.notice(notice)
    const done = { ...plan, actions: report.actions }
    showStats()
    if (json || output.stats > 0 || log) {
      const counted = tally(done, report.outcomes)
      if (json || output.stats > 0) summarise(options, screen, session, done, report, counted)
      log?.([summaryOf(counted, "done")])
    }
    return rsyncCodeOf(report.actions, report.outcomes)
  })

const logged = (job: Job, screen: Screen): SyncEffect<ExitCode> =>
  Effect.gen(function* () {
    const { logFile } = job.values
    const log = logFile === undefined ? undefined : yield* openLog(logFile, (message) => screen.notice(message))
    if (log) screen.copyWarningsTo((message) => log([message]))
    return yield* Effect.tapError(carryOut(job, screen, log), ({ message }) =>
      Effect.sync(() => log?.([printable(message)])),
    )
  })

export const rsync: AnyCommand = Command.make("rsync", { given: verbatim("SRC... DEST", RSYNC_OPTIONS) }, ({ given }) =>
  jobOf(given).pipe(
    Effect.flatMap((job) => {
      const { values, reach, output } = job
      const shown = {
        ...reach,
        quiet: values.quiet,
        json: values.json,
        summary: values.summary,
        progress: output.progress && !values.quiet,
      }
      return withScreen("rsync", shown, (screen) => logged(job, screen))
    }),
    Effect.mapError((error) => (error._tag === "ExitStatus" ? error : withRsyncCode(error))),
  ),
).pipe(
  described({
    summary: "do what an rsync command line says, with a plan, guards and undo",
    notes: [
      "The arguments mean what they mean to rsync: a slash after SRC means its contents, nothing is kept that is not asked for, --no-OPTION turns one off, and the later one wins. --partial, -W, -s, --no-inc-recursive and --compress-level only tune rsync, and are accepted. Any other option is refused by name.",
      "Exit status: 0 done, 1 wrong usage, 3 or 11 DEST cannot be used, 12 or 255 the link failed, 23 some paths failed, 24 some vanished, 25 refused with nothing changed.",
    ],
    examples: [
      ["hyla rsync -an --delete photos /mnt/backup", "see what the line would do"],
      ["hyla rsync -az --delete site/ web:www", "do it"],
      ["hyla sync undo web:www", "take it back"],
    ],
  }),
)
