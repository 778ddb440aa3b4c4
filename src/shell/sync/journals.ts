// Reads what a run has written for undo, on this machine or on a host.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Reader } from "../../core/sync/format/json-lines.ts"
import type { Run } from "../../core/sync/model/run.ts"
import { amended } from "../../core/sync/undo/amendment.ts"
import { scanNeededBy } from "../../core/sync/undo/inverse.ts"
import type { KeptRun } from "../../core/sync/undo/journal.ts"
import { asFarAsItGot } from "../../core/sync/undo/versions.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Messages } from "../endpoint/interface/messages.ts"
import { Refused } from "../errors.ts"
import type { Side } from "./connect.ts"
import { listFolders } from "./tree-scan.ts"

/** Lines are made of this much at a time. */
const PIECE_BYTES = 64 << 10

/** Reads a run's journal, or one of its amendments. `first` is the answer to the first call. */
const readRunFile = <A>({ endpoint, root }: Side, reader: Reader<A>, run: Run, amendment?: number) =>
  Effect.gen(function* () {
    let first: Omit<Messages["journal"]["response"], "bytes"> | undefined
    for (let [offset, more] = [0, true]; more; ) {
      const { bytes, ...chunk } = yield* endpoint.journal({ run: run.id, offset, amendment })
      first ??= chunk
      offset += bytes.length
      let isSound = true
      for (let at = 0; isSound && at < bytes.length; at += PIECE_BYTES) {
        isSound = reader.push(bytes.subarray(at, at + PIECE_BYTES))
      }
      more = chunk.more && isSound
      // A long journal takes seconds, in which signals and timers must be heard.
      if (more) yield* Effect.sleep(1)
    }
    const read = yield* Either.mapLeft(
      reader.end(),
      (cause) => new Refused({ path: root.label, consequence: `the journal of run ${run.id} cannot be used`, cause }),
    )
    return { read, first: first! }
  })

export const loadRun = (side: Side, run: Run): Effect.Effect<KeptRun, EndpointError> =>
  Effect.gen(function* () {
    const readers = yield* Effect.promise(() => import("../../core/sync/format/read-journal.ts"))
    const { read: journal, first } = yield* readRunFile(side, readers.journalReader(), run)
    const amendments = yield* Effect.forEach(Array(first.amendments ?? 0).keys(), (number) =>
      Effect.map(readRunFile(side, readers.amendmentsReader(), run, number), ({ read }) => [...read.entries]),
    )
    return { run, journal: amended(journal, amendments.flat()), kept: new Set(first.kept) }
  })

/** What the run has really done. A journal does not say how far a run got, so for one that did not finish the disk must. */
export const loadDeeds = (side: Side, run: Run): Effect.Effect<KeptRun, EndpointError> =>
  Effect.gen(function* () {
    const kept = yield* loadRun(side, run)
    if (run.state !== "partial") return kept
    const destination = yield* listFolders(side.endpoint, scanNeededBy(kept.journal).folders, false)
    return asFarAsItGot({ ...kept, destination, traits: side.root.traits, account: side.root.account })
  })

export const hasJournal = ({ kind, state }: Run): boolean =>
  kind !== "unkept" && state !== "unstarted" && state !== "newer"
