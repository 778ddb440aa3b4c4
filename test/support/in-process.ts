// Syncs without starting a process or a thread, so that a property can try hundreds of cases, on any disk.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import { DEFAULT_OPTIONS } from "../../src/core/sync/model/options.ts"
import { diskNotice } from "../../src/core/sync/render/notices.ts"
import { realDisk } from "../../src/shell/disk/real-disk.ts"
import { revalidate, applyPlan, requestOf } from "../../src/shell/sync/apply.ts"
import { Endpoints } from "../../src/shell/endpoint/interface/endpoint.ts"
import { openLocal } from "../../src/shell/endpoint/local/endpoint.ts"
import { makePool } from "../../src/shell/endpoint/workers/pool.ts"
import { makePlan } from "../../src/shell/sync/plan.ts"
import { planRestore } from "../../src/shell/sync/restore.ts"
import { planUndoSince } from "../../src/shell/sync/undo-since.ts"
import { reportOf } from "../../src/shell/sync/run.ts"
import { openSession } from "../../src/shell/sync/scan.ts"
import { openForUndo, applyUndo, planUndo } from "../../src/shell/sync/undo.ts"
import { checkout } from "./sandbox.ts"

export const defaultDisk = realDisk(checkout)
/** Tests read a plan's actions as an array. */
const unpacked = (plan) => ({ ...plan, actions: [...plan.actions] })
export const MIRROR = { delete: true, overwriteNewer: true, maxDelete: "all" }

/** Each method gives a promise, which is rejected with the command's error. `dress` may change each endpoint. */
export const inProcess = (stateFolder, disk = defaultDisk, dress = (endpoint) => endpoint) => {
  const run = (program) =>
    Effect.gen(function* () {
      const machine = { pool: yield* makePool({ disk, size: 2 }), id: "this one", stateFolder }
      const open = ({ path }, purpose) => Effect.map(openLocal(machine, path, purpose), dress)
      return yield* Effect.provideService(Effect.scoped(Effect.gen(program)), Endpoints, { open })
    })
      .pipe(Effect.scoped, Effect.runPromiseExit)
      .then((exit) => (Exit.isSuccess(exit) ? exit.value : Promise.reject(Cause.squash(exit.cause))))
  const request = (source, destination, options) => ({
    source: { path: source },
    destination: { path: destination },
    options: { ...DEFAULT_OPTIONS, ...options },
  })
  const settingsOf = (settings) => ({ undo: true, fsync: false, ...settings })

  return {
    run,
    request,
    call: (path, use) =>
      run(function* () {
        return yield* use(yield* (yield* Endpoints).open({ path }, "source"))
      }),
    plan: (source, destination, options, scanning) =>
      run(function* () {
        return unpacked(yield* makePlan(yield* openSession(request(source, destination, options), "inspect", scanning)))
      }),
    /** `meanwhile` is called between planning and applying. `notices` are those that the command would print. */
    apply: (source, destination, options, { meanwhile, ...settings } = {}) =>
      run(function* () {
        const session = yield* openSession(request(source, destination, options), "change")
        const plan = yield* makePlan(session)
        meanwhile?.(unpacked(plan))
        const notices = new Set([diskNotice(session.input.traits), ...session.notices, ...(plan.notices ?? [])])
        const note = (event) => Effect.sync(() => event.notices?.forEach((notice) => notices.add(notice)))
        const report = yield* reportOf(Stream.tap(applyPlan(session, plan, settingsOf(settings)), note))
        return { plan: unpacked(plan), ...unpacked(report), notices: [...notices].filter(Boolean) }
      }),
    /** As `apply --plan --skip-stale`. */
    applySaved: (saved, settings) =>
      run(function* () {
        const session = yield* openSession(requestOf(saved), "change", { isWhole: true })
        const plan = revalidate(saved, session)
        return { plan: unpacked(plan), ...unpacked(yield* reportOf(applyPlan(session, plan, settingsOf(settings)))) }
      }),
    undoSince: (destination, since) =>
      run(function* () {
        const { plan, events } = yield* planUndoSince(yield* openForUndo({ path: destination }, "change"), since)
        return { plan: unpacked(plan), ...unpacked(yield* reportOf(events)) }
      }),
    restore: (destination, wanted) =>
      run(function* () {
        const { plan, events } = yield* planRestore(yield* openForUndo({ path: destination }, "change"), wanted)
        return { plan: unpacked(plan), ...unpacked(yield* reportOf(events)) }
      }),
    undo: (destination) =>
      run(function* () {
        const side = yield* openForUndo({ path: destination }, "change")
        const undo = yield* planUndo(side)
        return { plan: unpacked(undo.plan), ...unpacked(yield* reportOf(applyUndo(side, undo))) }
      }),
  }
}
