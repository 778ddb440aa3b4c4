import { type Action, type Plan, skipped } from "../plan/action.ts"
import { ActionList, type PackedPlan } from "../plan/action-list.ts"
import { mayChangeTwins } from "../model/agreement.ts"
import { compileChmod } from "../model/chmod.ts"
import type { SyncOptions } from "../model/options.ts"
import { isSafePath, joinPath, ROOT } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { sharedPrecision } from "../model/traits.ts"
import { type Answers, Questioner, NO_ANSWERS, type Questions } from "./answers.ts"
import { Choice } from "./choose.ts"
import type { Context } from "./context.ts"
import { change, type Decision, decide } from "./decide.ts"
import { withFolderTimes } from "./folder-times.ts"
import { HardLinks } from "./hard-links.ts"
import { inheritedMode } from "./inheritance.ts"
import { withMoves } from "./moves.ts"
import { type Pair, pairsIn } from "./pairs.ts"
import { withinMounts } from "./unsupported.ts"

/** A plan that is final only if there are no questions. */
export interface Draft<Actions = ReadonlyArray<Action>> {
  readonly plan: Plan<Actions>
  readonly questions: Questions
}

/** The folder that named entries go into is made if it is missing and needed, and otherwise left as it is. */
const decideHolder = (root: Pair, context: Context): Decision => {
  const { account, traits, options, source } = context
  if (root.destination) return { actions: [], enter: "existing" }
  if (options.sources && source.children(ROOT)?.every(([, { kind }]) => kind === "excluded"))
    return { actions: [], enter: "new" }
  const usual = options.asRsync ? inheritedMode(ROOT, 0o777, true, context) : 0o777 & ~account.umask
  const mode = traits.modes ? usual : undefined
  return { actions: [change(root, { action: "mkdir" }, "missing", { mode })], enter: "new" }
}

/** Whether a file with the same size, mode, owner and time on both sides can be counted as unchanged right away. */
const needsNoDecision =
  (folder: string, { options, questioner, written }: Context) =>
  (name: string, size: number): boolean =>
    !options.showSkipped &&
    !mayChangeTwins(options) &&
    !written?.has(joinPath(folder, name)) &&
    (!options.checksum || questioner.equal(joinPath(folder, name), size) === true)

/** It has no path in the copy, so it goes by as much of its own as a plan can hold. */
const skipOfMissing = ([given, cause]: readonly [string, string]): Action => {
  const path =
    given
      .split("/")
      .filter((name) => name !== ROOT && isSafePath(name))
      .join("/") || ROOT
  return skipped(
    { path, expect: { source: null, destination: null } },
    "unreadable",
    path === given ? cause : `${given}: ${cause}`,
  )
}

/** Decides every path, depth first. With a stack, not recursion, since a tree may be thousands of levels deep. */
const walk = (context: Context): PackedPlan => {
  const { source, destination, options } = context
  const actions = new ActionList(context.missing?.map(skipOfMissing))
  const unlisted = { unchanged: 0, excluded: 0 }
  const pending: Pair[] = [{ path: ROOT, source: source.at(ROOT), destination: destination.at(ROOT) }]
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const isHolder = context.singleFile && pair.path === ROOT && pair.destination?.kind !== "unreadable"
    const decision = isHolder ? decideHolder(pair, context) : decide(pair, context)
    for (const action of decision.actions) {
      if (!options.showSkipped && (action.reason === "unchanged" || action.reason === "excluded")) {
        unlisted[action.reason]++
      } else actions.push(withinMounts(action, context))
    }
    const from = decision.enter && source.contents(pair.path)
    if (!from) continue
    const to = decision.enter === "existing" ? destination.contents(pair.path) : undefined
    const { pairs, twins } = pairsIn(pair.path, from, to, context, needsNoDecision(pair.path, context))
    unlisted.unchanged += twins + (from.listing.agreed?.unchanged ?? 0)
    unlisted.excluded += from.listing.agreed?.excluded ?? 0
    for (let index = pairs.length - 1; index >= 0; index--) pending.push(pairs[index]!)
  }
  return { actions, unlisted }
}

const HOLDS_BACK =
  "nothing is deleted, since a part of the source cannot be listed; --ignore-errors deletes all the same"

export const contextFor = (input: PlanInput, options: SyncOptions, answers: Answers): Context => {
  const questioner = new Questioner(answers)
  const traits = { ...input.traits, hardLinks: input.traits.hardLinks && !options.noHardLinks }
  const choice = new Choice(input, options)
  return {
    ...input,
    options,
    precision: {
      ...sharedPrecision(input.sourceTraits, traits, options.modifyWindow),
      inWholeSeconds: options.asRsync?.exactTimes === false,
    },
    choice,
    chmod: options.chmod === undefined ? undefined : compileChmod(options.chmod, input.account.umask),
    questioner,
    links: new HardLinks({ ...input, traits }, questioner),
    notices: new Set(choice.holdsBack ? [HOLDS_BACK] : []),
  }
}

/** What it takes to make the destination like the source. Ask again with the answers until there are no questions. */
export const draftPackedPlan = (input: PlanInput, options: SyncOptions, answers: Answers): Draft<ActionList> => {
  const context = contextFor(input, options, answers)
  const { actions, unlisted } = walk(context)
  const plan = { actions: withFolderTimes(withMoves(actions, context), context), unlisted }
  const notices = [...context.notices]
  return { plan: notices.length > 0 ? { ...plan, notices } : plan, questions: context.questioner.questions }
}

/** The same, with the actions in an array. */
export const draftPlan = (input: PlanInput, options: SyncOptions, answers: Answers = NO_ANSWERS): Draft => {
  const { plan, questions } = draftPackedPlan(input, options, answers)
  return { plan: { ...plan, actions: [...plan.actions] }, questions }
}
