// A side of a sync on this machine. Its calls become jobs for the pool.
import { dirname } from "node:path"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Scope from "effect/Scope"
import type { FileRef } from "../../../core/sync/reconcile/answers.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import type { Base } from "../../disk/cursor.ts"
import { worked } from "../../disk/errors.ts"
import { examinePath } from "../../disk/symlinks.ts"
import { Failed, Refused } from "../../errors.ts"
import type { Endpoint, EndpointError, Purpose } from "../interface/endpoint.ts"
import { CAPABILITIES, type Messages } from "../interface/messages.ts"
import { lookUpAccounts } from "./accounts.ts"
import { attempt, LocalRun, newToken } from "./local-run.ts"
import { mountOf } from "../operations/workspace.ts"
import { locate } from "../root/locate.ts"
import { Lock } from "../root/lock.ts"
import type { Machine } from "../workers/machine.ts"
import { type Weight, weigh } from "../workers/pool.ts"
import { DiskNotes } from "../root/disk-notes.ts"
import { mountFacts, RootDisk } from "../root/root-disk.ts"
import { Scanner } from "./scanner.ts"
import { findStateFolder } from "../undo-store/undo-folder.ts"
import { makeStaging } from "./staging.ts"
import { UndoStore } from "../undo-store/undo-store.ts"

const pathsOf = (files: ReadonlyArray<{ readonly path: string }>): ReadonlyArray<string> =>
  files.map(({ path }) => path)

const weighFiles = (files: ReadonlyArray<FileRef>): Weight =>
  weigh(
    files.length,
    files.reduce((sum, { size }) => sum + size, 0),
  )

/** Errors of system calls and of jobs, thrown or not, become errors about the root. */
const reporting =
  (explain: (cause: unknown) => EndpointError) =>
  <A, R>(call: Effect.Effect<A, unknown, R>): Effect.Effect<A, EndpointError, R> =>
    Effect.catchAllCause(call, (cause) =>
      Cause.isInterruptedOnly(cause) ? Effect.interrupt : Effect.fail(explain(Cause.squash(cause))),
    )

/** Finds the root, locks it if it is to change, and looks at its disk and at what undo keeps for it. */
const openRoot = (machine: Machine, given: string, purpose: Purpose, orParent?: boolean) =>
  Effect.gen(function* () {
    const { pool } = machine
    const asked = locate(pool.disk, given)
    const isParent = orParent && asked.kind !== "folder" ? true : undefined
    const location = isParent ? locate(pool.disk, dirname(given)) : asked
    const { path, kind, cause, lineage, nearest } = location
    const lock = yield* Effect.acquireRelease(
      Effect.sync(() => new Lock(pool.disk)),
      (held) => Effect.sync(() => worked(() => held.release())),
    )
    const isTarget = purpose !== "source" && cause === undefined && kind !== "file"
    const locked = isTarget && purpose === "change" ? lock.take(path, nearest) : undefined
    const state = findStateFolder(pool.disk, machine.stateFolder, locked !== undefined)
    const rootDisk = new RootDisk(machine, location, purpose, state)
    const hasRuns = isTarget && purpose !== "create" && locked !== "busy"
    const store = new UndoStore(pool, location, rootDisk, hasRuns ? state : undefined)
    const notes = new DiskNotes(pool.disk, state)
    // Without the lock, a run may be renamed while it is counted.
    const load = purpose === "change" ? store.load() : Effect.catchAllCause(store.load(), () => Effect.void)
    const describe = Effect.map(
      hasRuns ? load : Effect.void,
      (): RootInfo => ({
        path,
        kind,
        cause,
        lineage,
        machine: machine.id,
        account: pool.disk.account(),
        ...rootDisk.facts(),
        // Where there is no state folder yet, the apply will make one.
        undoObstacle:
          hasRuns && (purpose === "change" || state !== undefined || !machine.stateFolder)
            ? store.obstacle()
            : undefined,
        isUnlocked: locked === "unavailable",
        isParent,
        busy: locked === "busy",
        watcher: locked === "busy" ? notes.watcherOf(path) : undefined,
        lastExpired: hasRuns ? notes.lastExpiredOf(path) : undefined,
        runs: store.runs(),
      }),
    )
    return { location, lock: purpose === "create" ? undefined : lock, rootDisk, store, notes, describe }
  })

export const openLocal = (
  machine: Machine,
  path: string,
  purpose: Purpose,
  orParent?: boolean,
): Effect.Effect<Endpoint, EndpointError, Scope.Scope> => {
  const failing = reporting((cause) => new Failed({ path, cause }))
  const refusing = reporting((cause) => new Refused({ path, cause }))
  return Effect.gen(function* () {
    const { pool } = machine
    const { describe, notes, ...root } = yield* openRoot(machine, path, purpose, orParent)
    const { location, rootDisk, store } = root
    const info = yield* describe
    const scanner = new Scanner(machine, location, purpose)
    const staging = yield* Effect.cached(Scope.extend(makeStaging(machine, newToken()), yield* Effect.scope))
    const run = new LocalRun({ ...root, pool, mounts: scanner.mounts, staging })
    yield* Effect.addFinalizer(() => run.tidy())

    const { base } = location
    const scope = yield* Effect.scope
    /** Set once the source has been put together from parts. */
    let composed: { readonly base: Base; readonly rootDisk: RootDisk } | undefined
    const openPart = yield* Effect.cachedFunction((first: string) =>
      Scope.extend(openRoot(machine, first, purpose), scope),
    )
    const compose = ({ sources, rules }: Messages["compose"]["request"]) =>
      Effect.gen(function* () {
        if (purpose !== "source") return yield* Effect.fail(new Error("it is not open as a source"))
        const job = {
          sources: { ...sources, folder: sources.folder ?? location.path },
          rules,
          isList: sources.folder === undefined,
        }
        const { base, composition, first } = yield* pool.run("compose", job, weigh(sources.paths.length, 0))
        const opened = yield* openPart(first)
        scanner.rebase(base, examinePath(pool.disk, opened.location.nearest)?.device ?? 0)
        composed = { base, rootDisk: opened.rootDisk }
        return { info: { ...(yield* opened.describe), kind: "folder", cause: undefined } as const, composition }
      })
    let isWatched = false
    yield* Effect.addFinalizer(() => Effect.sync(() => isWatched && notes.noteWatcher(location.path, undefined)))
    const refresh = ({ watcher }: Messages["refresh"]["request"]): RootInfo => {
      if (watcher !== undefined && !isWatched && !info.busy) notes.noteWatcher(location.path, watcher)
      isWatched ||= watcher !== undefined && !info.busy
      scanner.startAfresh()
      const now = locate(pool.disk, path)
      const { kind, cause, lineage } = now
      const mounts = mountFacts(now, pool.disk.volume(now.nearest))
      return { ...info, path: now.path, kind, cause, lineage, ...mounts, runs: [] }
    }
    /** Runs a job with a base from which these files can be read, those that runs keep among them. */
    const reading = <A>(paths: ReadonlyArray<string>, job: (base: Base) => Effect.Effect<A, unknown>) =>
      failing(Effect.suspend(() => job(composed?.base ?? store.baseFor(paths))))
    const ifChanging = <A>(call: () => Effect.Effect<A, unknown>): Effect.Effect<A, unknown> =>
      (purpose === "change" || purpose === "create") && !info.busy
        ? Effect.suspend(call)
        : Effect.fail(new Error("it is not open for changes"))
    const starting = reporting((cause) => {
      const mayGoWithout = location.kind !== "missing" && run.isApply
      const facts = { path, cause, remedy: mayGoWithout ? "if only the undo journal is in the way, add --no-undo" : "" }
      return run.hasDropped
        ? new Failed({ ...facts, consequence: "cannot start, though earlier undo data was dropped for room" })
        : new Refused({ ...facts, consequence: "cannot start" })
    })
    const endpoint: Endpoint = {
      info,
      capabilities: CAPABILITIES,
      lanes: pool.size * 2,
      learn: () => refusing(ifChanging(() => Effect.zipRight(rootDisk.learn(), describe))),
      refresh: (request) => refusing(attempt(() => refresh(request))),
      compose: (request) => refusing(compose(request)),
      scan: (request) => failing(scanner.scan(request)),
      accounts: (keys) => failing(attempt(() => lookUpAccounts(keys))),
      digest: (files) => reading(pathsOf(files), (base) => pool.run("digest", { base, files }, weighFiles(files))),
      observe: (request) =>
        reading(pathsOf(request.files), (base) => pool.run("observe", { ...request, base }, "heavy")),
      fingerprint: (request) => failing(scanner.fingerprint(request)),
      openPrints: (folders) => failing(attempt(() => scanner.openPrints(folders))),
      basis: (paths) => failing(pool.run("basis", { base, paths, keys: new Map() }, "heavy")),
      keyedBasis: ({ paths, key }) => {
        // Where a file cannot be read back, it is hashed as it is written, and that is with SHA-256.
        const disks = rootDisk.disks()
        const keys = new Map(paths.flatMap((each) => (mountOf(disks, each)?.[1].seeks ? [[each, key]] : [])))
        return failing(pool.run("basis", { base, paths, keys }, "heavy"))
      },
      recipe: (files) => reading(pathsOf(files), (base) => pool.run("recipe", { base, files }, "heavy")),
      read: (files) => reading(pathsOf(files), (base) => pool.run("read", { base, files }, "light")),
      startPart: (part) =>
        failing(
          Effect.flatMap(run.workForPart(part.path), (work) => pool.run("startPart", { ...part, work }, "light")),
        ),
      writePart: (part) => failing(Effect.suspend(() => pool.run("writePart", { ...part, work: run.work() }, "heavy"))),
      begin: (beginning) => starting(ifChanging(() => run.begin(beginning))),
      extendJournal: (chunk) => starting(run.extendJournal(chunk)),
      amend: ({ bytes }) => failing(attempt(() => run.amend(bytes))),
      execute: ({ steps, ...supply }) => {
        const origins = steps.flatMap((step) => (step.kind === "copy" ? (step.from ?? []) : []))
        return reading(origins, (source) => run.execute(steps, origins.length > 0 ? { source } : supply))
      },
      commit: (ids) => failing(run.commit(ids)),
      finish: (ending) => failing(run.finish(ending)),
      journal: (request) => refusing(attempt(() => store.filesOf(request.run).read(request))),
      join: ({ runs, flush }) =>
        failing(
          ifChanging(() =>
            // Loaded late, since reading a journal takes Schema.
            Effect.flatMap(
              Effect.promise(() => import("../undo-store/join-runs.ts")),
              ({ joinRuns }) => joinRuns(store, { traits: rootDisk.traits, account: info.account }, runs, flush),
            ),
          ),
        ),
      retire: (request) => failing(ifChanging(() => run.retire(request))),
      shortcuts: {
        base: () => composed?.base ?? base,
        hasBindMounts: () => (composed?.rootDisk ?? rootDisk).volume.mountsBelow.some((mount) => mount.root !== "/"),
        scanRoot: () => scanner.root(),
        scanInStep: (source, request) => failing(scanner.scanInStep(source, request)),
        scanLanes: () => scanner.lanes(),
        compare: (source, files) => failing(pool.run("compare", { source, base, files }, weighFiles(files))),
        outline: (request) =>
          reading([request.file.path], (base) => pool.run("outline", { ...request, base }, "heavy")),
        executeFrom: (source, steps) => failing(run.execute(steps, { source })),
        bytesCopied: pool.bytesDone,
      },
    }
    return endpoint
  }).pipe(refusing)
}
