// Keeps a destination up to date: one connection, and on it round after round.
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schedule from "effect/Schedule"
import * as Stream from "effect/Stream"
import { isSameFolder, type RootInfo } from "../../../core/sync/model/root-info.ts"
import { Agenda } from "../../../core/sync/watch/agenda.ts"
import { type CommandError, UsageError } from "../../errors.ts"
import { collectGarbage } from "../../process/heap.ts"
import type { ApplySettings } from "../apply.ts"
import { compose, connect, type Side, type SyncRequest } from "../connect.ts"
import type { WatchEvent } from "./events.ts"
import { KeptRuns } from "./kept-runs.ts"
import { runRound, type WatchEvents } from "./round.ts"
import { type EventSettings, SourceEvents } from "./source-events.ts"
import { type Waiting, waitingOn } from "./waiting.ts"

export interface WatchSettings extends ApplySettings, EventSettings {
  /** How it is named to those who find the destination locked. */
  readonly name: string
}

const RECONNECTING = Schedule.union(Schedule.exponential("250 millis"), Schedule.spaced("30 seconds"))

/** By then the pool has let its spare workers go. */
const TICKS_TO_REST = 2

/** What outlives a connection. */
interface State {
  readonly agenda: Agenda
  readonly waiting: Waiting
  isFirst: boolean
  /** As it was when it was last opened. */
  source?: RootInfo
}

const hasSameMounts = (a: RootInfo, b: RootInfo): boolean => String(a.mountsBelow) === String(b.mountsBelow)

const isDetached = (before: RootInfo, now: RootInfo): boolean =>
  !isSameFolder(before, now) || (before.mountsBelow ?? []).some((point) => !now.mountsBelow?.includes(point))

/** The side as it is by now. Nothing, if it has become another, for which all guards must be asked again. */
const refreshed = (side: Side, watcher?: string): Effect.Effect<Side | undefined, CommandError> =>
  Effect.map(side.endpoint.refresh({ watcher }), (now) => {
    const { kind, lineage, space } = now
    const wasMade = side.root.kind === "missing" && kind === "folder" ? { kind, lineage } : {}
    const root = { ...side.root, ...wasMade, space }
    const endpoint = { ...side.endpoint, info: { ...side.endpoint.info, ...wasMade } }
    return isSameFolder(root, now) && hasSameMounts(root, now) ? { ...side, root, endpoint } : undefined
  })

/** Ends when a root has become another. */
const onOneConnection = (request: SyncRequest, settings: WatchSettings, state: State): WatchEvents =>
  Effect.gen(function* () {
    const { agenda, waiting } = state
    // `--mkpath` is about the start. A disk that goes away later is never meant.
    const options = { ...request.options, mkpath: request.options.mkpath && state.isFirst }
    const opened = yield* connect({ ...request, options, hasRounds: true }, "change")
    if (opened.source.root.kind === "file") {
      return yield* new UsageError({
        message: `${opened.source.root.label} is a file; watch its folder, with --include`,
      })
    }
    const { source } = opened
    let destination = "endpoint" in opened.destination ? opened.destination : yield* opened.destination
    const isComposed = source.root.composition !== undefined
    const plainRoot = isComposed ? yield* source.endpoint.refresh({}) : source.root
    if (state.source && isDetached(state.source, plainRoot)) waiting.onEvents([{ kind: "detached" }])
    state.source = plainRoot
    agenda.lookEverywhere()
    const kept = new KeptRuns(destination, settings.fsync)
    const events = yield* Effect.acquireRelease(
      Effect.sync(() => new SourceEvents(source.root, settings, agenda, waiting.onEvents)),
      (open) => Effect.sync(() => open.close()),
    )
    const polling = Stream.suspend(() =>
      events.cause === undefined ? Stream.empty : Stream.succeed<WatchEvent>({ _tag: "Polling", cause: events.cause }),
    )
    let idleTicks = 0
    const next = Effect.gen(function* () {
      const round = yield* waiting.next
      // A rename above the source, or a mount over it, makes no event. So it is looked at on every tick.
      if (!(yield* refreshed({ ...source, root: { ...plainRoot, label: "" } }))) return Option.none()
      idleTicks = round ? 0 : idleTicks + 1
      if (idleTicks === TICKS_TO_REST) collectGarbage()
      if (!round) return Option.some(Stream.empty)
      const current = yield* refreshed(destination, settings.name)
      if (!current) return Option.none()
      destination = current
      const connection = {
        source: isComposed ? yield* compose(source, options.sources!, options) : source,
        destination,
        options,
      }
      const context = { connection, agenda, events, kept, settings, now: waiting.now, isFirst: state.isFirst }
      return Option.some(Stream.concat(runRound(context, round), polling))
    })
    return Stream.flatten(
      Stream.filterMapWhile(Stream.repeatEffect(next), (round): Option.Option<WatchEvents> => round),
    )
  }).pipe(Stream.unwrapScoped)

/** It fails only if its first round does, and never ends. */
export const watch = (request: SyncRequest, settings: WatchSettings): WatchEvents =>
  Effect.gen(function* () {
    const agenda = new Agenda(request.options)
    const state: State = { agenda, waiting: yield* waitingOn(agenda), isFirst: true }
    const retries = yield* Schedule.driver(RECONNECTING)
    const afterRound = Effect.zipRight(
      Effect.sync(() => (state.isFirst = false)),
      retries.reset,
    )
    return onOneConnection(request, settings, state).pipe(
      Stream.tap(({ _tag }) => (_tag === "Ended" ? afterRound : Effect.void)),
      Stream.catchAll((error) =>
        state.isFirst ? Stream.fail(error) : Stream.succeed<WatchEvent>({ _tag: "Interrupted", error }),
      ),
      Stream.concat(Stream.execute(Effect.ignore(retries.next(undefined)))),
      Stream.forever,
    )
  }).pipe(Stream.unwrap)
