// Takes back every apply from some moment on.
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Run } from "../../core/sync/model/run.ts"
import type { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import type { Action, Outcome } from "../../core/sync/plan/action.ts"
import type { PackedPlan } from "../../core/sync/plan/action-list.ts"
import { inversePlan, scanNeededBy } from "../../core/sync/undo/inverse.ts"
import type { KeptRun } from "../../core/sync/undo/journal.ts"
import { Rewind } from "../../core/sync/undo/rewind.ts"
import { undoOrder } from "../../core/sync/undo/runs.ts"
import { formatLocalTime } from "../../core/text/units.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import { Refused } from "../errors.ts"
import { phase } from "../phase.ts"
import type { Side } from "./connect.ts"
import type { Report, RunEvent, RunEvents } from "./run.ts"
import { listFolders } from "./tree-scan.ts"
import { applyUndo, invertRun, loadForUndo, withRuns } from "./undo.ts"

export interface PlannedUndo {
  /** The applies to take back, the newest first. */
  readonly runs: ReadonlyArray<Run>
  readonly plan: PackedPlan
  readonly events: RunEvents
}

/** Each is planned again from the disk when its turn comes. It stops at one that has to be tried again. */
const oneAfterAnother = (side: Side, applies: ReadonlyArray<KeptRun>, tree: ScannedTree): RunEvents =>
  Stream.suspend(() => {
    const done = new Rewind(tree, side.root.account)
    const failed: Array<readonly [Action, Outcome]> = []
    let { runs } = side.root
    let isStuck = false
    const note = ({ run, journal }: KeptRun, report: Report): void => {
      const results = [...report.actions].map((action, index) => [action, report.outcomes[index]!] as const)
      const isPlayed = ([{ action }, { result }]: (typeof results)[number]): boolean =>
        action === "skip" || result === "done"
      done.play(
        results.filter(isPlayed).map(([action]) => action),
        journal,
      )
      for (const each of results) if (each[1].result === "failed") failed.push(each)
      runs = report.runs
      isStuck = runs.some(({ id, state }) => id === run.id && state !== "undone")
    }
    const takeBack = (apply: KeptRun): RunEvents =>
      Stream.unwrap(
        Effect.map(invertRun(side, apply), (undo) =>
          applyUndo({ ...side, endpoint: withRuns(side.endpoint, runs) }, undo, apply !== applies.at(-1)),
        ),
      ).pipe(
        Stream.tap((event) => Effect.sync(() => event._tag === "Finished" && note(apply, event.report))),
        Stream.filter(({ _tag }) => _tag !== "Finished"),
      )
    const finished = (): RunEvent => {
      const { actions } = done.plan()
      const outcomes = Array.from(
        actions,
        ({ action }): Outcome => ({ result: action === "skip" ? "skipped" : "done" }),
      )
      const all = actions.revised(
        new Map(),
        failed.map(([action]) => action),
      )
      return {
        _tag: "Finished",
        report: { actions: all, outcomes: [...outcomes, ...failed.map(([, outcome]) => outcome)], runs },
      }
    }
    const each = Stream.flatMap(Stream.fromIterable(applies), (apply) => (isStuck ? Stream.empty : takeBack(apply)))
    return Stream.concat(each, Stream.sync(finished))
  })

/** `since` is in milliseconds since 1970. */
export const planUndoSince = (side: Side, since: number): Effect.Effect<PlannedUndo, EndpointError> =>
  Effect.gen(function* () {
    const { label, traits, account } = side.root
    const runs = undoOrder(side.root.runs).filter(({ id }) => id >= since)
    const unkept = runs.find(({ kind }) => kind === "unkept")
    if (runs.length === 0 || side.root.kind === "missing") {
      return yield* new Refused({
        path: label,
        cause: `nothing to undo; no apply is kept since ${formatLocalTime(since)}`,
      })
    }
    if (unkept && unkept !== runs[0]) {
      const cause = `the apply of ${formatLocalTime(unkept.id)} ran with --no-undo, and kept nothing`
      return yield* new Refused({ path: label, cause, remedy: "give --since a later time" })
    }
    const applies = yield* Effect.forEach(runs, (run) => loadForUndo(side, run))
    if (applies.length === 1) {
      const undo = yield* invertRun(side, applies[0]!)
      return { runs, plan: undo.plan, events: applyUndo(side, undo) }
    }
    const needs = applies.map(({ journal }) => scanNeededBy(journal))
    const folders = [...new Set(needs.flatMap((need) => need.folders))]
    const tree = yield* listFolders(
      side.endpoint,
      folders,
      needs.some(({ xattrs }) => xattrs),
    )
    const rewind = new Rewind(tree, account)
    for (const apply of applies) {
      rewind.play([...inversePlan({ ...apply, destination: rewind, traits, account }).actions], apply.journal)
    }
    return { runs, plan: rewind.plan(), events: oneAfterAnother(side, applies, tree) }
  }).pipe(phase("plan"))
