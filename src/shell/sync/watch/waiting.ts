// Between rounds: hands events to the agenda, and sleeps until that has a round.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Agenda, Round } from "../../../core/sync/watch/agenda.ts"
import type { OnEvents } from "../../disk/folder-events.ts"

/** The longest sleep. One that takes far longer means that the machine has slept too. */
const TICK = { milliseconds: 10_000, overslept: 5000 }

export interface Waiting {
  /** In milliseconds, on a clock that is never set back. */
  readonly now: () => number
  readonly onEvents: OnEvents
  /** Nothing, if a tick has passed and no round is due. */
  readonly next: Effect.Effect<Round | undefined>
}

export const waitingOn = (agenda: Agenda): Effect.Effect<Waiting> =>
  Effect.gen(function* () {
    const clock = yield* Clock.clockWith(Effect.succeed)
    const news = yield* Effect.makeLatch()
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const onEvents: OnEvents = (events) => {
      const time = now()
      for (const event of events) agenda.note(event, time)
      news.unsafeOpen()
    }
    const next = Effect.gen(function* () {
      for (const tickAt = now() + TICK.milliseconds; ; ) {
        const round = agenda.take(now())
        if (round || now() >= tickAt) return round
        const [wait, began] = [Math.ceil(Math.min(agenda.dueAt(), tickAt) - now()), clock.unsafeCurrentTimeMillis()]
        news.unsafeClose()
        yield* Effect.raceFirst(news.await, Effect.sleep(wait))
        if (clock.unsafeCurrentTimeMillis() - began > wait + TICK.overslept) onEvents([{ kind: "overflow" }])
      }
    })
    return { now, onEvents, next }
  })
