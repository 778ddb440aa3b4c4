// Keeps what undo holds of a watch bounded: joins its rounds, and lets old runs expire.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Run } from "../../../core/sync/model/run.ts"
import { fatesIn, isLargeDeletion } from "../../../core/sync/undo/versions.ts"
import { byMinute, countToJoin, expiredInWatch } from "../../../core/sync/watch/retention.ts"
import type { EndpointError } from "../../endpoint/interface/endpoint.ts"
import type { Side } from "../connect.ts"
import { hasJournal, loadRun } from "../journals.ts"

type Call<A> = Effect.Effect<A, EndpointError>

/** Expiry goes through all runs, so it is not for every round. */
const EXPIRY = { milliseconds: 60_000, bytes: 64 << 20 }

export class KeptRuns {
  readonly #destination: Side
  readonly #flush: boolean
  #runs: ReadonlyArray<Run>
  /** This watch's latest rounds, and the run that those before them have become. */
  #rounds: Run[] = []
  #lastJoined: Run | undefined
  /** Known only for the runs that were about to be dropped, since it takes reading their journals. */
  readonly #isLargeDeletion = new Map<number, boolean>()
  #sinceExpiry = { at: -Infinity, bytes: 0 }

  constructor(destination: Side, flush: boolean) {
    this.#destination = destination
    this.#flush = flush
    this.#runs = destination.root.runs
  }

  /** The runs that may be dropped to make room. `wanted` says which of some would be. */
  spare(wanted: (runs: ReadonlyArray<Run>) => ReadonlyArray<Run>): Call<ReadonlyArray<Run>> {
    const spare = (): ReadonlyArray<Run> => this.#runs.filter(({ id }) => !this.#isLargeDeletion.get(id))
    return Effect.map(
      this.#settled(() => wanted(spare())),
      spare,
    )
  }

  /** After a round that has changed something, with the runs of its report. */
  add(reported: ReadonlyArray<Run>, dropped: ReadonlyArray<Run>, free: number | undefined): Call<void> {
    return Effect.gen(this, function* () {
      const run = reported.at(-1)
      this.#replace(dropped, [])
      if (!run || run.id <= (this.#runs.at(-1)?.id ?? 0)) return
      this.#runs = [...this.#runs, run]
      // The first may be the whole copy, which `undo --since` is not to take back along with a later save.
      if (this.#sinceExpiry.at > -Infinity) this.#rounds.push(run)
      yield* this.#join(this.#rounds.splice(0, countToJoin(this.#rounds)))
      const now = yield* Clock.currentTimeMillis
      const { at, bytes } = this.#sinceExpiry
      const isDue = Math.abs(now - at) > EXPIRY.milliseconds || bytes + run.bytes > EXPIRY.bytes
      this.#sinceExpiry = isDue ? { at: now, bytes: 0 } : { at, bytes: bytes + run.bytes }
      if (isDue) yield* this.#expire(now, free)
    })
  }

  #join(rounds: ReadonlyArray<Run>): Call<void> {
    const groups = rounds.length > 0 ? byMinute([this.#lastJoined ?? [], rounds].flat()) : []
    const join = (runs: ReadonlyArray<Run>): Call<ReadonlyArray<Run>> =>
      runs.length > 1
        ? Effect.tap(this.#destination.endpoint.join({ runs: runs.map(({ id }) => id), flush: this.#flush }), (left) =>
            this.#replace(runs, left),
          )
        : Effect.succeed(runs)
    return Effect.forEach(groups, (runs) => Effect.map(join(runs), (left) => (this.#lastJoined = left.at(-1))), {
      discard: true,
    })
  }

  #expire(now: number, free: number | undefined): Call<void> {
    return Effect.gen(this, function* () {
      const isLarge = ({ id }: Run): boolean => this.#isLargeDeletion.get(id) === true
      const runs = yield* this.#settled(() => expiredInWatch(this.#runs, isLarge, now, free))
      if (runs.length === 0) return
      yield* this.#destination.endpoint.retire({ undone: [], drop: runs.map(({ id }) => id) })
      this.#replace(runs, [])
    })
  }

  /** What `choose` gives once it is known of each of those whether it is a large deletion. */
  #settled(choose: () => ReadonlyArray<Run>): Call<ReadonlyArray<Run>> {
    return Effect.gen(this, function* () {
      for (;;) {
        const chosen = choose()
        const unknown = chosen.filter(({ id }) => !this.#isLargeDeletion.has(id))
        if (unknown.length === 0) return chosen
        for (const run of unknown) {
          const kept = hasJournal(run) ? yield* Effect.option(loadRun(this.#destination, run)) : undefined
          this.#isLargeDeletion.set(run.id, kept?._tag === "Some" && isLargeDeletion(fatesIn(kept.value.journal)))
        }
      }
    })
  }

  #replace(old: ReadonlyArray<Run>, left: ReadonlyArray<Run>): void {
    if (old.length === 0) return
    const replacements = new Map([
      ...old.map(({ id }) => [id, undefined] as const),
      ...left.map((run) => [run.id, run] as const),
    ])
    this.#runs = this.#runs.flatMap((run) => (replacements.has(run.id) ? (replacements.get(run.id) ?? []) : run))
    for (const { id } of old) this.#isLargeDeletion.delete(id)
  }
}
