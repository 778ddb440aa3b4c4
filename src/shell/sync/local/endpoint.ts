// A side of a sync on this machine. Its calls become jobs for the pool.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { FileRef } from "../../../core/sync/planner/answers.ts"
import type { Site } from "../../../core/sync/site.ts"
import { Failed, Refused } from "../../errors.ts"
import { describeError } from "../../process/system-error.ts"
import type { Endpoint, EndpointError, Purpose } from "../endpoint.ts"
import { orElse } from "../jobs/problems.ts"
import { lookUpAccounts } from "./accounts.ts"
import { attempt, Changing } from "./changing.ts"
import { learnTraits } from "./learn-traits.ts"
import { type Location, locate } from "./locate.ts"
import { Lock } from "./lock.ts"
import type { Machine } from "./machine.ts"
import { type Weight, weigh } from "./pool.ts"
import { scanner } from "./scanner.ts"
import { findStateFolder, shelfInside, shelfOutside } from "./shelves.ts"
import { UndoStore } from "./undo-store.ts"

const weighFiles = (files: ReadonlyArray<FileRef>): Weight =>
  weigh(
    files.length,
    files.reduce((sum, { size }) => sum + size, 0),
  )

/** Errors of system calls and of jobs, thrown or not, become one line about the root. */
const reporting =
  (explain: (cause: string) => EndpointError) =>
  <A, R>(call: Effect.Effect<A, unknown, R>): Effect.Effect<A, EndpointError, R> =>
    Effect.catchAllCause(call, (cause) =>
      Cause.isInterruptedOnly(cause) ? Effect.interrupt : Effect.fail(explain(describeError(Cause.squash(cause)))),
    )

const inspect = (machine: Machine, location: Location, purpose: Purpose, lock: Lock) => {
  const { disk } = machine.pool
  const { type, space } = disk.volume(location.nearest)
  const traits = learnTraits(disk, location.nearest, type)
  const isTarget = purpose !== "source" && location.cause === undefined && location.kind !== "file"
  const busy = isTarget && purpose === "change" && !lock.take(location.path, location.nearest)
  const state = isTarget ? findStateFolder(disk, machine.stateFolder, purpose === "change") : undefined
  const hasOwners = traits.posix && !traits.assumed
  const inside = isTarget && !busy ? shelfInside(location) : undefined
  const store = new UndoStore(disk, { outside: inside && shelfOutside(disk, state, location), inside, hasOwners })
  const { path, kind, cause, lineage } = location
  // Without the lock, a run may be renamed while it is counted.
  const runs =
    purpose === "change"
      ? store.runs()
      : orElse(
          () => store.runs(),
          () => [],
        )
  const site: Site = {
    path,
    kind,
    cause,
    lineage,
    machine: machine.id,
    traits,
    account: disk.account(),
    space,
    busy,
    runs,
  }
  return { site, store }
}

export const openLocal = (
  machine: Machine,
  path: string,
  purpose: Purpose,
): Effect.Effect<Endpoint, EndpointError, Scope> =>
  Effect.gen(function* () {
    const { pool } = machine
    const failing = reporting((cause) => new Failed({ message: `${path}: ${cause}` }))
    const location = locate(pool.disk, path)
    const lock = yield* Effect.acquireRelease(
      Effect.sync(() => new Lock(pool.disk)),
      (held) =>
        Effect.sync(() =>
          orElse(
            () => held.release(),
            () => {},
          ),
        ),
    )
    const { site, store } = inspect(machine, location, purpose, lock)
    const mounts: string[] = []
    const changing = new Changing({ pool, location, lock, store, mounts })
    yield* Effect.addFinalizer(() => changing.tidy())

    const { base } = location
    const scan = scanner(machine, location, purpose, mounts)
    const ifChanging = <A>(call: () => Effect.Effect<A, unknown>): Effect.Effect<A, unknown> =>
      purpose === "change" && !site.busy ? Effect.suspend(call) : Effect.fail(new Error("it is not open for changes"))
    const refusing = reporting((cause) => {
      const advice = location.kind === "missing" ? "" : "; if only the undo journal is in the way, add --no-undo"
      return new Refused({ message: `${path}: cannot start: ${cause}${advice}` })
    })
    const endpoint: Endpoint = {
      site,
      lanes: pool.size * 2,
      scan: (request) => failing(scan(request)),
      accounts: (keys) => failing(attempt(() => lookUpAccounts(keys))),
      digest: (files) => failing(pool.run("digest", { base, files }, weighFiles(files))),
      basis: (paths) => failing(pool.run("basis", { base, paths }, "heavy")),
      recipe: (files) => failing(pool.run("recipe", { base, files }, "heavy")),
      read: (files) => failing(pool.run("read", { base, files }, "light")),
      startPart: (part) =>
        failing(ifChanging(() => pool.run("startPart", { ...part, work: changing.work() }, "light"))),
      writePart: (part) =>
        failing(ifChanging(() => pool.run("writePart", { ...part, work: changing.work() }, "heavy"))),
      begin: (beginning) => refusing(ifChanging(() => changing.begin(beginning))),
      extendJournal: (chunk) => refusing(attempt(() => changing.extendJournal(chunk))),
      execute: ({ steps, ...supply }) => failing(changing.execute(steps, supply)),
      commit: (ids) => failing(changing.commit(ids)),
      finish: ({ complete }) => failing(changing.finish(complete)),
      journal: ({ run, offset }) => failing(attempt(() => store.readJournal(run, offset))),
      retire: (request) => failing(ifChanging(() => changing.retire(request))),
      shortcuts: {
        base,
        compare: (source, files) => failing(pool.run("compare", { source, base, files }, weighFiles(files))),
        executeFrom: (source, steps) => failing(changing.execute(steps, { source })),
        bytesCopied: pool.bytesDone,
      },
    }
    return endpoint
  }).pipe(reporting((cause) => new Refused({ message: `${path}: ${cause}` })))
