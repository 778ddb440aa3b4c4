// Sync for programs. Each function opens what it needs, and has closed it again when it ends.
import * as Effect from "effect/Effect"
import type { Outcome, Plan } from "../../core/sync/plan/action.ts"
import type { PackedPlan } from "../../core/sync/plan/action-list.ts"
import { parseAddress } from "../../core/sync/model/address.ts"
import type { SavedPlan } from "../../core/sync/format/write.ts"
import { DEFAULT_OPTIONS, type SyncOptions } from "../../core/sync/model/options.ts"
import type { PlanInput } from "../../core/sync/model/plan-input.ts"
import { type CommandError, Refused } from "../errors.ts"
import { revalidate, applyPlan, requestOf } from "./apply.ts"
import type { Endpoints } from "../endpoint/interface/endpoint.ts"
import { type Report, reportOf } from "./run.ts"
import { makePlan } from "./plan.ts"
import type { SyncRequest } from "./connect.ts"
import { openSession } from "./scan.ts"
import { openForUndo, applyUndo, planUndo } from "./undo.ts"

type Sync<A> = Effect.Effect<A, CommandError, Endpoints>

export interface ApplyOptions {
  /** Keep what is replaced or deleted. On by default. */
  readonly undo?: boolean
  /** Wait until everything is on the disk. On by default. */
  readonly fsync?: boolean
  /** Leave out the actions that have gone stale, rather than refuse the plan. */
  readonly skipStale?: boolean
}

/** A plan as it was carried out. A path that failed is among the outcomes, and is no error. */
export interface Applied extends Plan {
  /** For each action, in order. */
  readonly outcomes: ReadonlyArray<Outcome>
}

const requestFrom = (source: string, destination: string, options: Partial<SyncOptions>): SyncRequest => ({
  source: parseAddress(source),
  destination: parseAddress(destination),
  options: { ...DEFAULT_OPTIONS, ...options },
})

const applied = ({ actions, unlisted }: PackedPlan, { outcomes }: Report): Applied => ({
  actions: [...actions],
  unlisted,
  outcomes: outcomes.map((outcome) => outcome ?? { result: "skipped" }),
})

/** The facts about both sides, for `draftPlan`. Either side may be `[user@]host:path`. */
export const scan = (source: string, destination: string, options: Partial<SyncOptions> = {}): Sync<PlanInput> =>
  Effect.scoped(
    Effect.map(
      openSession(requestFrom(source, destination, options), "inspect", { isWhole: true }),
      ({ input }) => input,
    ),
  )

/** What it takes to give the destination the source's contents. Writes nothing. */
export const plan = (source: string, destination: string, options: Partial<SyncOptions> = {}): Sync<SavedPlan> =>
  Effect.scoped(
    Effect.gen(function* () {
      const planned = yield* makePlan(yield* openSession(requestFrom(source, destination, options), "inspect"))
      return { ...planned, actions: [...planned.actions] }
    }),
  )

/** Carries a plan out, after checking it against both sides as they are now, and against the guards. */
export const apply = (saved: SavedPlan, { undo = true, fsync = true, skipStale }: ApplyOptions = {}): Sync<Applied> =>
  Effect.scoped(
    Effect.gen(function* () {
      const session = yield* openSession(requestOf(saved), "change", { isWhole: true })
      const revalidated = revalidate(saved, session)
      const stale = skipStale
        ? undefined
        : [...revalidated.actions.ofKind("skip")].find(({ reason }) => reason === "stale")
      if (stale) return yield* new Refused({ message: `the plan is stale at ${stale.path}, so nothing was done` })
      return applied(revalidated, yield* reportOf(applyPlan(session, revalidated, { undo, fsync })))
    }),
  )

/** Takes back the last apply that changed the destination. */
export const undo = (destination: string): Sync<Applied> =>
  Effect.scoped(
    Effect.gen(function* () {
      const side = yield* openForUndo(parseAddress(destination), "change")
      const inverse = yield* planUndo(side)
      return applied(inverse.plan, yield* reportOf(applyUndo(side, inverse)))
    }),
  )
