// Shows a watch as it goes: a line for each round that did something, and each trouble once.
import * as Effect from "effect/Effect"
import { planLines } from "../../../core/sync/format/write.ts"
import { isChange } from "../../../core/sync/plan/action.ts"
import { tally } from "../../../core/sync/plan/tally.ts"
import { shownPath, whySkipped } from "../../../core/sync/render/actions.ts"
import { summaryOf } from "../../../core/sync/render/summary.ts"
import { changedAnything } from "../../../core/sync/schedule/outcomes.ts"
import type { HoldNews } from "../../../core/sync/watch/deletions.ts"
import { printable } from "../../../core/text/printable.ts"
import { formatLocalTime, plural } from "../../../core/text/units.ts"
import type { CommandError } from "../../errors.ts"
import type { Report, RunEvent } from "../../sync/run.ts"
import type { WatchEvent } from "../../sync/watch/events.ts"
import { asLine } from "./apply.ts"
import { writeLines } from "./files.ts"
import type { ReachValues } from "./options.ts"
import { refusalOf, withAdvice } from "./plan.ts"
import { type ReviewOptions, review } from "./review.ts"
import type { Screen } from "./screen.ts"
import { tellOfSession } from "./setting.ts"
import { runDisplay } from "./show-run.ts"

type Planned = Extract<WatchEvent, { _tag: "Planned" }>
type Values = ReviewOptions &
  ReachValues & { readonly name: string; readonly noUndo: boolean; readonly errList: string | undefined }

const NAMED = 10

/** A watch runs again by itself. */
const withoutAdvice = (message: string): string => message.replace(/; run again .*/, "")

const holdMessage = (news: HoldNews): string => {
  if (news === "released") return "no deletion is held back any more"
  const why = news.cause === "limit" ? "that is over the limit" : "the source was unmounted or replaced"
  return `holding back the deletion of ${plural(news.holding, "file")}, since ${why}; copying goes on. Put them back or, if it is meant, stop the watch and run it once as \`hyla sync apply --ask --max-delete all\``
}

/** A round's counts leave out what it merely passed by. It names its path, if it has only one. */
const lineOf = ({ plan, isFirst }: Planned, { actions, outcomes }: Report): string => {
  const counted = tally({ ...plan, actions }, outcomes)
  const summary = summaryOf(isFirst ? counted : { ...counted, unchanged: 0, excluded: 0, newer: 0, special: 0 }, "done")
  const changes =
    isFirst || actions.length > 1000
      ? []
      : [...actions].filter((each) => isChange(each) && each.reason !== "contents-changed")
  const paths = new Set(changes.map(shownPath))
  return `${formatLocalTime(Date.now())}  ${paths.size === 1 ? `${printable([...paths][0]!)}: ` : ""}${summary}`
}

export const watchDisplay = (
  screen: Screen,
  values: Values,
): ((event: WatchEvent) => Effect.Effect<void, CommandError>) => {
  const { json, quiet, update, errList } = values
  const lists = Boolean(values.verbose || values.showSkipped) && !json && !quiet
  let round: { readonly planned: Planned; show?: (event: RunEvent) => void } | undefined
  /** What keeps it from working, for as long as that lasts. */
  const troubles = new Set<string>()
  let isRefused = false
  let listed: string | undefined

  const onPlanned = (planned: Planned): Effect.Effect<void, CommandError> => {
    const { session, plan, isFirst } = planned
    round = { planned }
    if (troubles.size > 0) screen.warn(`${formatLocalTime(Date.now())}: working again, and catching up`)
    troubles.clear()
    tellOfSession(screen, session, quiet)
    for (const notice of quiet ? [] : (plan.notices ?? [])) screen.notice(notice)
    const kept = [...plan.actions.ofKind("skip")].filter(({ reason }) =>
      reason === "destination-newer" ? !update : !quiet && ["special", "mount-point", "holds-undo"].includes(reason),
    )
    for (const skip of kept.slice(0, NAMED)) screen.notice(`${shownPath(skip)}: ${whySkipped(skip)}`)
    const presented = () => ({ plan, refusal: refusalOf(session, plan, !values.noUndo) })
    return isFirst && (values.ask || values.summary)
      ? review(screen, presented(), withAdvice(session, values))
      : Effect.void
  }

  const onRunEvent = (event: RunEvent): void => {
    const { planned } = round!
    ;(round!.show ??= runDisplay(screen, planned.plan, { lists }))(event)
    if (event._tag !== "Finished") return
    const { actions, outcomes } = event.report
    if (!planned.isFirst && !changedAnything(actions, outcomes)) return
    if (json) screen.print(planLines({ ...planned.plan, actions }, { outcomes }))
    else if (!quiet) screen.print([lineOf(planned, event.report)])
  }

  return (event) =>
    Effect.suspend(() => {
      switch (event._tag) {
        case "Planned":
          return onPlanned(event)
        case "Ended": {
          round = undefined
          isRefused &&= event.failing.length > 0
          for (const { path, cause } of event.newFailures) screen.warn(`${path}: ${withoutAdvice(cause)}`)
          const failing = errList === undefined ? undefined : event.failing.join("\0")
          const isStale = failing !== listed
          listed = failing
          return isStale ? writeLines(errList!, event.failing.map(asLine)) : Effect.void
        }
        case "Refused":
          if (!isRefused) screen.warn(`${event.refusal}; it will be tried again`)
          isRefused = true
          break
        case "Hold":
          screen.warn(holdMessage(event.news))
          break
        case "Polling":
          screen.notice(`${event.cause}; polling instead`)
          break
        case "Interrupted": {
          const { about, message } = event.error
          // A host that is away fails in other words at each stage of a login, and may still hold this watch's lock.
          const trouble = about === "ssh" || about === "link" || message.includes(values.name) ? "link" : message
          screen.endProgress()
          if (!troubles.has(trouble))
            screen.warn(`${formatLocalTime(Date.now())}: ${withoutAdvice(message)}; it will be tried again`)
          troubles.add(trouble)
          break
        }
        default:
          onRunEvent(event)
      }
      return Effect.void
    })
}
