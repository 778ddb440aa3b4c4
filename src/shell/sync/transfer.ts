import * as Effect from "effect/Effect"
import type { BatchSize } from "../../core/sync/schedule/batches.ts"
import type { Unreadable } from "../../core/sync/model/entry.ts"
import type { FileRef } from "../../core/sync/reconcile/answers.ts"
import type { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import { bytesOf, type Problem, type Step } from "../../core/sync/schedule/step.ts"
import type { PastSource } from "../../core/sync/undo/past.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import { Relay } from "./relay.ts"

/** How bytes get from one side to the other. It is all that differs between a local sync and a remote one. */
export interface Transfer {
  readonly lanes: number
  readonly batch: BatchSize
  readonly compare: (files: ReadonlyArray<FileRef>) => Effect.Effect<ReadonlyArray<boolean | Unreadable>, EndpointError>
  /** Has the destination carry out the steps, with whatever bytes they need. */
  readonly execute: (steps: ReadonlyArray<Step>) => Effect.Effect<ReadonlyArray<Problem>, EndpointError>
  readonly bytesCopied: () => number
}

const LOCAL_BATCH: BatchSize = { items: 500, bytes: 16 << 20 }

/** `scanned` is what the scan found in the source, if files are to be copied. `rate` is in bytes a second. */
export const transferBetween = (
  source: Endpoint,
  destination: Endpoint,
  scanned?: ScannedTree,
  rate?: number,
): Transfer => {
  const lanes = Math.max(source.lanes, destination.lanes)
  const [from, to] = [source.shortcuts, destination.shortcuts]
  // Only bytes that pass through this process can be paced.
  if (from && to && rate === undefined) {
    const earlier = to.bytesCopied()
    return {
      lanes,
      batch: LOCAL_BATCH,
      compare: (files) => to.compare(from.base(), files),
      execute: (steps) => to.executeFrom(from.base(), steps),
      bytesCopied: () => to.bytesCopied() - earlier,
    }
  }
  const relay = new Relay(source, destination, new Set(scanned?.sparse()), rate)
  return {
    lanes,
    batch: relay.batch,
    compare: (files) =>
      Effect.zipWith(
        source.digest(files),
        destination.digest(files),
        (ours, theirs) =>
          ours.map((a, index) => {
            const b = theirs[index] ?? ""
            return typeof a !== "string" ? a : typeof b !== "string" ? b : a === b
          }),
        { concurrent: true },
      ),
    execute: (steps) => relay.execute(steps),
    bytesCopied: () => relay.bytesCopied,
  }
}

/** A source whose files are really somewhere else on the endpoint. */
export const withOrigins = (endpoint: Endpoint, origins: PastSource["origins"]): Endpoint => {
  const moved = <File extends { readonly path: string }>(file: File): File => {
    const origin = origins.get(file.path)
    return { ...file, ...("seen" in file ? origin : { path: origin?.path ?? file.path }) }
  }
  return {
    ...endpoint,
    shortcuts: undefined,
    digest: (files) => endpoint.digest(files.map(moved)),
    recipe: (files) => endpoint.recipe(files.map(moved)),
    read: (files) => endpoint.read(files.map(moved)),
  }
}

/** Has an endpoint copy its own files, so that on a host no byte crosses the link. */
export const transferWithin = (endpoint: Endpoint, origins: PastSource["origins"]): Transfer => {
  let copied = 0
  const withOrigin = (step: Step): Step => {
    const origin = origins.get(step.path)
    return step.kind === "copy" && origin ? { ...step, from: origin.path, source: origin.seen } : step
  }
  return {
    ...transferBetween(withOrigins(endpoint, origins), endpoint),
    batch: LOCAL_BATCH,
    execute: (steps) =>
      Effect.tap(endpoint.execute({ steps: steps.map(withOrigin), contents: [], bytes: new Uint8Array() }), () => {
        for (const step of steps) copied += bytesOf(step)
      }),
    bytesCopied: endpoint.shortcuts?.bytesCopied ?? (() => copied),
  }
}
