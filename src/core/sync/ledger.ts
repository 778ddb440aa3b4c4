import type { Action, Outcome } from "./action.ts"
import { parentOf } from "./path.ts"
import type { Schedule } from "./schedule.ts"
import type { Problem, Step } from "./step.ts"

const DONE: Outcome = { result: "done" }
const SKIPPED: Outcome = { result: "skipped" }

/** Keeps track of what became of each action, as the steps report. */
export class Ledger {
  /** By the action's place in the plan. Missing until it is known. */
  readonly outcomes: Array<Outcome | undefined>
  readonly #settles: Schedule["settles"]
  readonly #unmade = new Set<string>()
  /** An undo that could not look everywhere has more to do, once it can. */
  readonly #isBlindUndo: boolean

  constructor(actions: ReadonlyArray<Action>, settles: Schedule["settles"]) {
    this.outcomes = actions.map(({ action }) => (action === "skip" ? SKIPPED : undefined))
    this.#settles = settles
    this.#isBlindUndo = ["undo", "unreadable"].every((wanted) => actions.some(({ reason }) => reason === wanted))
  }

  /** Whether every change was made. */
  get isComplete(): boolean {
    return !this.#isBlindUndo && this.outcomes.every((outcome) => outcome === DONE || outcome === SKIPPED)
  }

  /** The steps that must not be tried, because what they build on was not made. */
  blocked(steps: ReadonlyArray<Step>): ReadonlyArray<Problem> {
    if (this.#unmade.size === 0) return []
    return steps.flatMap((step): ReadonlyArray<Problem> => {
      const needs = [parentOf(step.path), step.kind === "link" ? step.to : step.path]
      const lacking = needs.find((path) => this.#unmade.has(path))
      return lacking === undefined
        ? []
        : [{ id: step.id, kind: "failed", cause: `it needs ${lacking}, which was not made` }]
    })
  }

  /** Notes that these steps have ended, and gives the actions whose outcome is news. */
  record(steps: ReadonlyArray<Step>, problems: ReadonlyArray<Problem>): ReadonlyArray<number> {
    const byId = new Map(problems.filter(({ kind }) => kind !== "notice").map((problem) => [problem.id, problem]))
    const news: number[] = []
    for (const step of steps) {
      const problem = byId.get(step.id)
      if (problem && step.kind !== "adjust" && step.kind !== "remove") this.#unmade.add(step.path)
      for (const index of this.#settles.get(step.id) ?? [step.id]) {
        // A new folder is done when it is made, and may still fail when it gets its mode.
        const known = this.outcomes[index]
        if (known && (known !== DONE || !problem)) continue
        const result = problem?.kind === "vanished" ? "skipped" : "failed"
        this.outcomes[index] = problem ? { result, error: problem.cause } : DONE
        news.push(index)
      }
    }
    return news
  }
}
