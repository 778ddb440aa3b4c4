// One round of a watch: an ordinary scan, plan and run, with what has to wait left out of the plan.
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { SavedPlan } from "../../../core/sync/format/write.ts"
import type { Room } from "../../../core/sync/guards/space.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import { parentOf } from "../../../core/sync/model/path.ts"
import { type Action, isFailure } from "../../../core/sync/plan/action.ts"
import { ActionList, countChanges } from "../../../core/sync/plan/action-list.ts"
import { whySkipped } from "../../../core/sync/render/actions.ts"
import type { Agenda, Round } from "../../../core/sync/watch/agenda.ts"
import { isEverywhere, isInTree } from "../../../core/sync/watch/area.ts"
import type { Verdict } from "../../../core/sync/watch/deletions.ts"
import type { Failure } from "../../../core/sync/watch/failures.ts"
import { type Trimmed, touchesHardLinks, without } from "../../../core/sync/watch/withhold.ts"
import type { Endpoints } from "../../endpoint/interface/endpoint.ts"
import type { CommandError } from "../../errors.ts"
import { misplacedAnchors } from "../anchors.ts"
import { type ApplySettings, applyPlan } from "../apply.ts"
import type { Connection, Side } from "../connect.ts"
import { enterAll, type Scanning } from "../list-sides.ts"
import { checkGuards, makePlan } from "../plan.ts"
import type { Report } from "../run.ts"
import { type Session, scan } from "../scan.ts"
import type { WatchEvent } from "./events.ts"
import type { KeptRuns } from "./kept-runs.ts"
import type { SourceEvents } from "./source-events.ts"

export type WatchEvents = Stream.Stream<WatchEvent, CommandError, Endpoints>

export interface RoundContext {
  readonly connection: Connection & { readonly destination: Side }
  readonly agenda: Agenda
  readonly events: SourceEvents
  readonly kept: KeptRuns
  readonly settings: ApplySettings
  readonly now: () => number
  /** The first round is an apply like any other: a guard ends the watch, and deletions do not wait. */
  readonly isFirst: boolean
}

interface Planned {
  readonly session: Session
  readonly plan: SavedPlan<ActionList>
  readonly isWhole: boolean
}

const planWhole = ({ connection }: RoundContext): Scanning<Planned> =>
  Effect.flatMap(scan(connection, {}), (session) =>
    Effect.map(makePlan(session), (plan) => ({ session, plan, isWhole: true })),
  )

const planRound = (context: RoundContext, { area, written }: Round): Scanning<Planned> =>
  Effect.gen(function* () {
    const { connection, events } = context
    const { options } = connection
    if (isEverywhere(area)) {
      if (events.restart()) yield* enterAll(connection, events.add)
      return yield* planWhole(context)
    }
    const scanned = yield* scan(connection, { within: { area, onEnter: events.add } })
    // Whether a folder is empty depends on all that is below it.
    if (options.pruneEmptyDirs || connection.source.root.composition) return yield* planWhole(context)
    const session = { ...scanned, input: { ...scanned.input, written } }
    const plan = yield* makePlan(session)
    const isEnough = !touchesHardLinks(plan.actions, session.input, options)
    return isEnough ? { session, plan, isWhole: false } : yield* planWhole(context)
  })

const judgeDeletions = ({ agenda, isFirst, now }: RoundContext, round: Round, planned: Planned): Verdict => {
  const { session, plan, isWhole } = planned
  if (isWhole) agenda.deletions.recount(session.input.destination.countFiles())
  if (isFirst) return { withheld: new Set() }
  return isEverywhere(round.area) && round.detachments > 0
    ? agenda.deletions.holdAll(plan.actions)
    : agenda.deletions.judge(plan.actions, round.reviewsDeletions, now(), session.input.source.countFiles() > 0)
}

/** The plan without what has to wait. */
const trim = (context: RoundContext, round: Round, planned: Planned): Trimmed & Pick<Verdict, "news"> => {
  const { agenda, isFirst } = context
  const { withheld: deletions, news } = judgeDeletions(context, round, planned)
  const tree = planned.session.input.destination
  const waits = ({ action, path }: Action): boolean =>
    (action === "delete" && deletions.has(path)) || (action !== "move" && agenda.isPutOff(path))
  const { actions, withheld } = without(planned.plan.actions, tree, (change) => !isFirst && waits(change))
  return {
    actions: agenda.deletions.postpones(actions) ? new ActionList(actions.ofKind("skip")) : actions,
    withheld,
    news,
  }
}

function* failuresIn({ actions, outcomes }: Pick<Report, "actions" | "outcomes">): Generator<Failure> {
  for (const skip of actions.ofKind("skip")) if (isFailure(skip)) yield { path: skip.path, cause: whySkipped(skip) }
  for (const [index, outcome] of outcomes.entries()) {
    if (outcome?.result === "failed") yield { path: actions.at(index).path, cause: outcome.error ?? "" }
  }
}

function* doneIn({ actions, outcomes }: Pick<Report, "actions" | "outcomes">): Generator<Action> {
  for (const [index, outcome] of outcomes.entries()) if (outcome?.result === "done") yield actions.at(index)
}

/** Tells the agenda how the round went. */
const settle = (
  { agenda, isFirst, now }: RoundContext,
  round: Round,
  { isWhole, withheld }: { readonly isWhole: boolean; readonly withheld: ReadonlySet<string> },
  report: Pick<Report, "actions" | "outcomes">,
): WatchEvent => {
  const { area, written, startedAt } = round
  agenda.deletions.record(doneIn(report), isFirst, now())
  if (isEverywhere(area)) {
    const unchecked = new Set(written)
    for (const { path } of unchecked.size > 0 ? report.actions.ofKind("copy") : []) unchecked.delete(path)
    agenda.lookedEverywhere(round, unchecked, now())
  }
  // What changes under a round's hands is no failure: its event has asked for another round.
  const failed = [...failuresIn(report)].filter(({ path }) => !agenda.pacing.hasJustChanged(path, startedAt))
  const wasTried = (path: string): boolean =>
    !withheld.has(path) && (isWhole || area.folders.has(parentOf(path)) || isInTree(area, path))
  const newFailures = agenda.failures.settle(failed, wasTried, now()).filter(({ cause }) => cause !== "")
  return { _tag: "Ended", newFailures, failing: agenda.failures.paths() }
}

export const runRound = (context: RoundContext, round: Round): WatchEvents =>
  Effect.gen(function* () {
    const { agenda, kept, settings, isFirst } = context
    const planned = yield* Effect.scoped(planRound(context, round))
    const notices = [...planned.session.notices, ...(isFirst ? yield* misplacedAnchors(planned.session) : [])]
    const { actions, withheld, news } = trim(context, round, planned)
    const plan = { ...planned.plan, actions }
    // The agenda has counted the deletions, and the layout of DEST was checked in the first round.
    const options = isFirst ? plan.options : { ...plan.options, maxDelete: "all" as const, bareName: undefined }
    const { destination } = planned.session
    const withRuns = (runs: ReadonlyArray<Run>): Session => ({
      ...planned.session,
      notices,
      options,
      destination: { ...destination, root: { ...destination.root, runs } },
    })
    const roomIn = (session: Session) => checkGuards(session, plan, settings.undo)
    const toDrop = (room: Room): ReadonlyArray<Run> => ("drop" in room ? room.drop : [])
    const session = withRuns(yield* kept.spare((runs) => toDrop(roomIn(withRuns(runs)))))
    const room = roomIn(session)
    const ended = (report: Pick<Report, "actions" | "outcomes">) =>
      settle(context, round, { ...planned, withheld }, report)
    const before: WatchEvent[] = news ? [{ _tag: "Hold", news }] : []
    if ("refusal" in room && !isFirst) {
      const outcomes = Array.from(actions, ({ action }) =>
        action === "skip" ? undefined : ({ result: "failed" } as const),
      )
      return Stream.fromIterable([
        ...before,
        { _tag: "Refused", refusal: room.refusal } as const,
        ended({ actions, outcomes }),
      ])
    }
    before.push({ _tag: "Planned", session, plan, isFirst })
    if (countChanges(actions) === 0 && !isFirst)
      return Stream.fromIterable([...before, ended({ actions, outcomes: [] })])

    let report: Report | undefined
    const isClosed = (path: string): boolean => agenda.pacing.isClosed(path)
    const run = Stream.tap(applyPlan(session, plan, { ...settings, round: { isClosed } }), (event) =>
      Effect.sync(() => event._tag === "Finished" && (report = event.report)),
    )
    const after = Effect.suspend(() =>
      Effect.as(kept.add(report!.runs, toDrop(room), destination.root.space?.free), ended(report!)),
    )
    return Stream.concat(Stream.concat(Stream.fromIterable(before), run), Stream.fromEffect(after))
  }).pipe(Stream.unwrap)
