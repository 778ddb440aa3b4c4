// Runs the planner until it has no more questions, and the guards on what it has planned.
import * as Effect from "effect/Effect"
import type { ActionList, PackedPlan } from "../../core/sync/plan/action-list.ts"
import { inBatches } from "../../core/sync/schedule/batches.ts"
import type { SavedPlan } from "../../core/sync/format/write.ts"
import { guardPlan } from "../../core/sync/guards/guards.ts"
import type { Room } from "../../core/sync/guards/space.ts"
import {
  type Answers,
  type FileRef,
  hasQuestions,
  contradictsDraft,
  NO_ANSWERS,
  withReplies,
} from "../../core/sync/reconcile/answers.ts"
import { draftPackedPlan } from "../../core/sync/reconcile/draft.ts"
import { Failed } from "../errors.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import { phase } from "../phase.ts"
import type { Session } from "./scan.ts"
import { transferBetween } from "./transfer.ts"

const QUESTIONS_A_CALL = { items: 1000, bytes: 32 << 20 }

const answer = <A>(
  files: ReadonlyArray<FileRef>,
  ask: (batch: ReadonlyArray<FileRef>) => Effect.Effect<ReadonlyArray<A>, EndpointError>,
  concurrency: number,
): Effect.Effect<ReadonlyArray<A>, EndpointError> =>
  Effect.forEach(
    inBatches(files, QUESTIONS_A_CALL, ({ size }) => size),
    ask,
    { concurrency },
  ).pipe(
    Effect.map((batches) => batches.flat() as ReadonlyArray<A>),
    Effect.filterOrFail(
      (answers) => answers.length === files.length,
      () => new Failed({ message: "the other side left questions unanswered" }),
    ),
  )

type Planning = Pick<Session, "source" | "destination" | "input" | "options">

const planWith = (session: Planning, answers: Answers): Effect.Effect<SavedPlan<ActionList>, EndpointError> =>
  Effect.gen(function* () {
    const { source, destination, input, options } = session
    const { plan, questions } = draftPackedPlan(input, options, answers)
    const draft = { ...plan, source: source.address, destination: destination.address, options }
    if (!hasQuestions(questions)) return draft
    const { compare, lanes } = transferBetween(source.endpoint, destination.endpoint)
    const answering = {
      equal: answer(questions.equal, compare, lanes),
      source: answer(questions.source, source.endpoint.digest, lanes),
      destination: answer(questions.destination, destination.endpoint.digest, lanes),
    }
    const replies = yield* Effect.all(answering, { concurrency: 3 })
    return contradictsDraft(replies) ? yield* planWith(session, withReplies(answers, questions, replies)) : draft
  })

export const makePlan = (session: Planning): Effect.Effect<SavedPlan<ActionList>, EndpointError> =>
  phase("plan")(planWith(session, NO_ANSWERS))

/** The guards that need a plan: a refusal, or what to drop to make room for it. */
export const checkGuards = (
  { source, destination, input, options }: Planning,
  plan: PackedPlan,
  keepsUndo: boolean,
): Room => guardPlan({ source: source.root, destination: destination.root }, input, plan, options, keepsUndo)
