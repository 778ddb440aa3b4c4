// `apply --plan`: from a file to a plan that holds for the trees as they are now.
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import { ActionList } from "../../../core/sync/plan/action-list.ts"
import type { SavedPlan } from "../../../core/sync/format/write.ts"
import { withLimits } from "../../../core/sync/request/shared.ts"
import { printable } from "../../../core/text/printable.ts"
import { plural } from "../../../core/text/units.ts"
import { Refused, UsageError } from "../../errors.ts"
import { revalidate, requestOf } from "../../sync/apply.ts"
import type { Session } from "../../sync/scan.ts"
import { parseFile } from "./files.ts"
import { type LimitValues, type OutputValues, type PlanningValues, planningOptions } from "./options.ts"
import type { Screen } from "./screen.ts"
import { warnOfSkips } from "./show-plan.ts"
import { type SyncEffect, scanWithProgress } from "./setting.ts"

type Given = PlanningValues & LimitValues & OutputValues & { readonly skipStale: boolean; readonly dryRun: boolean }

const misuse = (values: PlanningValues, operands: ReadonlyArray<string>): string | undefined => {
  if (operands.length > 0) return "the plan names its own SRC and DEST; give them or --plan, not both"
  const given = Object.entries(planningOptions).find(([key]) => {
    const value = values[key as keyof PlanningValues]
    return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false
  })
  return (
    given &&
    `${Option.getOrThrow(Options.getIdentifier<unknown>(given[1]))} shapes a plan, and a saved one is made already; give it to \`hyla sync plan\``
  )
}

export const loadPlan = (
  file: string,
  values: Given,
  operands: ReadonlyArray<string>,
  screen: Screen,
): SyncEffect<{ readonly session: Session; readonly plan: SavedPlan<ActionList> }> =>
  Effect.gen(function* () {
    const wrong = misuse(values, operands)
    if (wrong) return yield* new UsageError({ message: wrong })
    const { readPlan } = yield* Effect.promise(() => import("../../../core/sync/format/read-plan.ts"))
    const read = yield* parseFile(file, readPlan)
    const saved = yield* Either.mapLeft(read, (cause) => new Refused({ path: file, cause }))
    const heading = [printable(`Plan for ${saved.source} → ${saved.destination}`)]
    if (values.json) screen.tell(heading)
    else if (!values.quiet) screen.print(heading)

    const request = requestOf({ ...saved, options: withLimits(saved.options, values) })
    const session = yield* scanWithProgress(request, values.dryRun ? "inspect" : "change", screen, {
      ...values,
      isWhole: true,
    })
    const plan = revalidate(saved, session)
    const stale = [...plan.actions.ofKind("skip")].filter(({ reason }) => reason === "stale")
    if (stale.length === 0 || values.skipStale) return { session, plan }
    warnOfSkips(screen, { ...plan, actions: new ActionList(stale) })
    const paths = plural(new Set(stale.map(({ path }) => path)).size, "path")
    return yield* new Refused({
      message: `the plan is stale for ${paths}, so nothing was done; plan again, or do the rest with --skip-stale`,
    })
  })
