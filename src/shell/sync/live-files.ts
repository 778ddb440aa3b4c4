// Files that changed between the scan and their turn. Each is looked at again and decided again, and undo is told before
// it is copied.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type Change, isChange } from "../../core/sync/plan/action.ts"
import type { Outcomes } from "../../core/sync/schedule/outcomes.ts"
import { parentOf } from "../../core/sync/model/path.ts"
import { copyOfChanged, rotatedCopies } from "../../core/sync/reconcile/live.ts"
import { CHANGED_IN_SOURCE, type CopyStep, type Problem, type Step } from "../../core/sync/schedule/step.ts"
import { fileAfter } from "../../core/sync/undo/journal.ts"
import type { Amend } from "./amend.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Version } from "../endpoint/interface/messages.ts"
import { listFolders } from "./tree-scan.ts"
import type { Session } from "./scan.ts"

type Call<A> = Effect.Effect<A, EndpointError>

/** How long nothing must have written to a file for it to count as at rest. */
export const REST_MILLISECONDS = 400
/** For each try, whether the start of a file that does not rest will do. */
const TRIES = [false, false, true, true]

const NOT_A_LOG =
  "it is still being written, and is not its old copy with more added; run again when it is finished, or remove the old copy"
const NEVER_RESTS = "it kept changing in the source during the run; run again when it is at rest"

export interface LiveSettings {
  readonly session: Session
  /** In milliseconds. */
  readonly rest: number
  /** Whether a file's writer is known to have finished, so that there is nothing to wait for. */
  readonly isClosed?: ((path: string) => boolean) | undefined
}

export interface Batch {
  readonly steps: ReadonlyArray<Step>
  readonly problems: ReadonlyArray<Problem>
}

/** A copy, with its bytes if the source can no longer give them. */
export type LiveCopy = readonly [step: CopyStep, bytes: Uint8Array | undefined]

/** The first release, on either end, can only fail such a file. */
export const canCopyLive = ({ source, destination }: Session): boolean =>
  [source, destination].every(({ endpoint }) => endpoint.capabilities.includes("live-files"))

const failed = ({ id }: Step, cause: string): Problem => ({ id, kind: "failed", cause })
const oldSizeOf = ({ found }: Step): number | undefined => (found?.kind === "file" ? found.size : undefined)

export class LiveFiles {
  readonly #session: Session
  readonly #rest: number
  readonly #isClosed: LiveSettings["isClosed"]
  readonly #results: Outcomes
  readonly #amend: Amend
  #deferred: Step[] = []
  /** The paths that did not get the file that the scan saw, each with the size that it has if it is still that file. */
  readonly #changed = new Map<string, number | undefined>()

  constructor({ session, rest, isClosed }: LiveSettings, results: Outcomes, amend: Amend) {
    this.#session = session
    this.#rest = rest
    this.#isClosed = isClosed
    this.#results = results
    this.#amend = amend
  }

  /**
   * A dump that is being written looks finished between two writes. So what was written a moment ago replaces a file
   * only after a wait, in which a further write would show. `young` is to be run once `old` has been read, and waits.
   */
  byAge(steps: Iterable<Step>, now: number): { old: Iterable<Step>; young: Effect.Effect<ReadonlyArray<Step>> } {
    const [rest, isClosed] = [this.#rest, this.#isClosed]
    const young: Step[] = []
    let until = now
    function* old(): Generator<Step> {
      for (const step of steps) {
        const restsAt =
          step.kind === "copy" && step.found ? step.source.time[0] * 1e3 + step.source.time[1] / 1e6 + rest : 0
        // A time far ahead of the clock says nothing of when the file was written.
        if (restsAt <= now || restsAt >= now + 10 * rest || isClosed?.(step.path)) yield step
        else {
          young.push(step)
          until = Math.max(until, Math.min(restsAt, now + rest))
        }
      }
    }
    const wait = Effect.flatMap(Clock.currentTimeMillis, (time) =>
      until > time ? Effect.sleep(until - time) : Effect.void,
    )
    return { old: old(), young: Effect.as(wait, young) }
  }

  /** The batch, without the copies whose source has changed. Those wait for `takeDeferred`. */
  defer(batch: Batch): Batch {
    if (batch.problems.length === 0) return batch
    const changed = new Set(batch.problems.flatMap(({ id, sourceChanged }) => (sourceChanged ? id : [])))
    const gone = new Set(batch.problems.flatMap(({ id, kind }) => (kind === "vanished" ? id : [])))
    for (const step of batch.steps) {
      if (changed.has(step.id) || gone.has(step.id)) this.#changed.set(step.path, undefined)
      if (changed.has(step.id)) this.#deferred.push(step)
    }
    const isOver = ({ id }: { readonly id: number }): boolean => !changed.has(id)
    return { steps: batch.steps.filter(isOver), problems: batch.problems.filter(isOver) }
  }

  takeDeferred(): ReadonlyArray<Step> {
    return this.#deferred.splice(0)
  }

  /** The links that still hold. A name whose leader is now another file is deferred, to be copied by itself. */
  relink(links: ReadonlyArray<Step>): ReadonlyArray<Step> {
    if (this.#changed.size === 0) return links
    return links.flatMap((step) => {
      if (step.kind !== "link" || !this.#changed.has(step.to)) return step
      const size = this.#changed.get(step.to)
      if (size === undefined) this.#deferred.push(step)
      return size === undefined ? [] : { ...step, size }
    })
  }

  /** Tries a few times, and gives how each step has ended. `copy` puts files in place. */
  copyAsTheyAre(deferred: ReadonlyArray<Step>, copy: (copies: ReadonlyArray<LiveCopy>) => Call<Batch>): Call<Batch> {
    return Effect.gen(this, function* () {
      const problems: Problem[] = []
      let pending = deferred
      for (const takesPrefix of TRIES) {
        if (pending.length === 0) break
        const found = yield* this.#tryOnce(pending, takesPrefix, copy)
        const again = new Set(
          found.flatMap(({ id, kind, sourceChanged }) => (sourceChanged || kind === "mismatch" ? id : [])),
        )
        problems.push(...found.filter(({ id }) => !again.has(id)))
        pending = pending.filter(({ id }) => again.has(id))
      }
      problems.push(...pending.map((step) => failed(step, NEVER_RESTS)))
      const unmade = new Set(problems.flatMap(({ id, kind }) => (kind === "notice" ? [] : id)))
      for (const { id, path } of deferred) if (unmade.has(id)) this.#changed.set(path, undefined)
      return { steps: deferred, problems }
    })
  }

  #tryOnce(
    steps: ReadonlyArray<Step>,
    takesPrefix: boolean,
    copy: (copies: ReadonlyArray<LiveCopy>) => Call<Batch>,
  ): Call<ReadonlyArray<Problem>> {
    return Effect.gen(this, function* () {
      const { source, options } = this.#session
      const files = steps.map((step) => ({ id: step.id, path: step.path, oldSize: oldSizeOf(step) }))
      const versions = yield* source.endpoint.observe({ files, rest: this.#rest, takesPrefix, xattrs: options.xattrs })
      const problems: Problem[] = []
      const copies: LiveCopy[] = []
      for (const [index, step] of steps.entries()) {
        const version = versions[index] ?? failed(step, CHANGED_IN_SOURCE)
        const decided = "entry" in version ? yield* this.#decide(step, version) : { ...version, id: step.id }
        if ("cause" in decided) problems.push(decided)
        else copies.push(decided)
      }
      const amendments = copies.map(([{ id, path }]) => ({
        path,
        after: fileAfter(this.#results.actionAt(id) as Change),
      }))
      const copied = yield* Effect.matchEffect(this.#amend(amendments), {
        onSuccess: () => Effect.map(copy(copies), (batch) => batch.problems),
        onFailure: ({ message }) =>
          Effect.succeed(copies.map(([step]) => failed(step, `undo cannot be told of it: ${message}`))),
      })
      return [...problems, ...copied]
    })
  }

  #decide(step: Step, version: Version): Call<LiveCopy | Problem> {
    return Effect.gen(this, function* () {
      const { input, options, renumber } = this.#session
      const { id, path, found } = step
      const { entry, bytes, prefixDigest } = version
      const planned = this.#results.actionAt(id)
      const action = isChange(planned) ? copyOfChanged(planned, renumber(entry), input, options) : undefined
      const source = action?.expect.source
      if (!action || source?.kind !== "file") return failed(step, CHANGED_IN_SOURCE)
      if (prefixDigest !== undefined && !(yield* this.#losesNothing(step, version))) return failed(step, NOT_A_LOG)
      this.#results.revise(id, action)
      const fillsHoles = action.action === "copy" ? action.fillsHoles : undefined
      const scanned = input.source.at(path)
      const isSameFile = scanned?.kind === "file" && scanned.inode !== undefined && scanned.inode === entry.inode
      this.#changed.set(path, isSameFile ? entry.size : undefined)
      return [
        { kind: "copy", id, path, found, source, attributes: action.attributes, prefixDigest, fillsHoles },
        bytes,
      ] as const
    })
  }

  /**
   * Whether the old copy's bytes live on: at the start of the new one or, once a log is rotated, of a file such as
   * `app.log.1`. So a log arrives, and a half-written dump does not replace a whole one.
   */
  #losesNothing(step: Step, { entry, oldDigest }: Version): Call<boolean> {
    const size = oldSizeOf(step)
    if (size === undefined) return Effect.succeed(true)
    const { source, destination } = this.#session
    const digestsOf = (paths: ReadonlyArray<string>) =>
      destination.endpoint.digest(paths.map((path) => ({ path, size })))
    return Effect.gen(function* () {
      const [own] = yield* digestsOf([step.path])
      if (size <= entry.size && own === oldDigest) return true
      if (typeof own !== "string") return false
      // The first scan may have only counted the log's neighbours.
      const beside = yield* listFolders(source.endpoint, [parentOf(step.path)], false)
      return (yield* digestsOf(rotatedCopies(step.path, size, beside))).includes(own)
    })
  }
}
