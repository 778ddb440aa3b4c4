// What every sync command sets up before it starts.
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Queue from "effect/Queue"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import { diskNotice, xattrsNotice } from "../../../core/sync/render/notices.ts"
import { formatCount } from "../../../core/text/units.ts"
import { type CommandError, UsageError } from "../../errors.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { keepHeapSmall } from "../../process/heap.ts"
import type { Endpoints } from "../../endpoint/interface/endpoint.ts"
import { endpointsLayer } from "../../sync/layer.ts"
import type { SyncRequest } from "../../sync/connect.ts"
import { misplacedAnchors } from "../../sync/anchors.ts"
import type { ScanEvent } from "../../sync/list-sides.ts"
import { openSession, type Session } from "../../sync/scan.ts"
import { type ExitStatus, exitWith } from "../framework/command.ts"
import type { OutputValues, ReachValues } from "./options.ts"
import { Screen } from "./screen.ts"

/** In entries, on the two sides together. */
const HUGE_SCAN = 250_000

export type SyncEffect<A> = Effect.Effect<A, CommandError, Endpoints | Scope>

export const withScreen = (
  name: string,
  values: ReachValues & Partial<OutputValues> & { readonly progress?: boolean },
  run: (screen: Screen) => SyncEffect<ExitCode | void>,
): Effect.Effect<void, CommandError | ExitStatus> =>
  Effect.suspend(() => {
    if (values.quiet && values.verbose) return new UsageError({ message: "-q and -v ask for opposites; choose one" })
    const rival = values.verbose ? "-v" : values.quiet ? "-q" : values.json && "--json"
    if (values.summary && rival)
      return new UsageError({ message: `--summary and ${rival} do not go together; choose one` })
    const screen = new Screen(`hyla ${name}`, values.progress ? "always" : values.quiet ? "never" : "on a terminal")
    return Effect.scoped(run(screen)).pipe(
      Effect.provide(endpointsLayer({ ...values, warn: (line) => screen.warn(line) })),
      Effect.ensuring(Effect.sync(() => screen.endProgress())),
      Effect.flatMap((code) => exitWith(code ?? ExitCode.done)),
    )
  })

export const tellOfSession = (screen: Screen, { input, options, notices }: Session, quiet?: boolean): void => {
  // What a disk is like is no news from one night to the next, and under `-q` any output makes cron send mail.
  for (const notice of [quiet ? undefined : diskNotice(input.traits), xattrsNotice(input, options), ...notices])
    if (notice !== undefined) screen.notice(notice)
}

/** Opens and scans both sides, and says what there is to know about their disks. */
export const scanWithProgress = (
  request: SyncRequest,
  purpose: "inspect" | "change",
  screen: Screen,
  { quiet, isWhole }: Pick<OutputValues, "quiet"> & { readonly isWhole?: boolean },
): SyncEffect<Session> =>
  Effect.gen(function* () {
    const events = yield* Queue.unbounded<ScanEvent>()
    let isHuge = false
    const show = ({ entries }: ScanEvent): void => {
      screen.showProgress(() => `scanning: ${formatCount(entries)} entries`)
      if (!isHuge && (isHuge = entries >= HUGE_SCAN)) keepHeapSmall()
    }
    const shown = Stream.runForEach(Stream.fromQueue(events), (event) => Effect.sync(() => show(event)))
    // A small tree is scanned by then, and does not pay for the stream.
    const showing = yield* Effect.fork(Effect.delay(shown, "50 millis"))
    const session = yield* openSession(request, purpose, { isWhole, events })
    yield* Fiber.interrupt(showing)
    screen.showProgress(() => "comparing")
    tellOfSession(screen, session, quiet)
    for (const notice of yield* misplacedAnchors(session)) screen.notice(notice)
    return session
  })
