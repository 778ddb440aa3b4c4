// What undo holds. Nothing here takes a lock, so it works while an apply runs.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Run } from "../../core/sync/model/run.ts"
import {
  type DestinationRow,
  destinationRow,
  type RunRow,
  runRow,
  type VersionRow,
  versionRow,
} from "../../core/sync/render/log.ts"
import type { KeptRun } from "../../core/sync/undo/journal.ts"
import { Endpoints } from "../endpoint/interface/endpoint.ts"
import type { Side } from "./connect.ts"
import { hasJournal, loadDeeds } from "./journals.ts"

/** Those of this machine. A host keeps the data of its own folders. */
export const listDestinations: Effect.Effect<ReadonlyArray<DestinationRow>, never, Endpoints> = Effect.gen(
  function* () {
    const endpoints = yield* Endpoints
    const rows: DestinationRow[] = []
    for (const { path, keepsInside } of yield* endpoints.destinations) {
      const opening = Effect.map(endpoints.open({ path }, "inspect"), ({ info }) => info.runs)
      const runs = yield* Effect.orElseSucceed(Effect.scoped(opening), () => [])
      if (runs.length > 0 || keepsInside) rows.push(destinationRow(path, runs))
    }
    return rows
  },
)

/** A row for each run, the newest first. One journal that cannot be read is `warn`ed of, and hides no other. */
const eachRun = <Row>(
  side: Side,
  warn: (message: string) => void,
  rowOf: (run: Run, kept: KeptRun | undefined) => Row,
): Effect.Effect<ReadonlyArray<Row>> =>
  Effect.forEach(
    side.root.runs.toReversed(),
    (run) =>
      Effect.gen(function* () {
        const loaded = hasJournal(run) ? yield* Effect.either(loadDeeds(side, run)) : Either.right(undefined)
        if (Either.isLeft(loaded)) warn(loaded.left.message)
        return rowOf(run, Either.getOrUndefined(loaded))
      }),
    // A watch leaves many small journals, and on a host each is a round trip away.
    { concurrency: side.endpoint.shortcuts ? 1 : side.endpoint.lanes },
  )

export const listRuns = (side: Side, warn: (message: string) => void): Effect.Effect<ReadonlyArray<RunRow>> =>
  eachRun(side, warn, (run, kept) => runRow(run, kept?.journal))

export const listVersions = (
  side: Side,
  path: string,
  warn: (message: string) => void,
): Effect.Effect<ReadonlyArray<VersionRow>> =>
  Effect.map(
    eachRun(side, warn, (_, kept) => kept && versionRow(kept, path)),
    (rows) => rows.filter((row) => row !== undefined),
  )
