import * as Stream from "effect/Stream"
import { ActionList, type PackedPlan } from "../../core/sync/plan/action-list.ts"
import { parseAddress } from "../../core/sync/model/address.ts"
import { withoutOrphans, withoutStale } from "../../core/sync/plan/revalidate.ts"
import type { SavedPlan } from "../../core/sync/format/write.ts"
import { Refused } from "../errors.ts"
import { canCopyLive, type LiveSettings } from "./live-files.ts"
import { type RunEvents, runPlan } from "./run.ts"
import { checkGuards } from "./plan.ts"
import type { SyncRequest } from "./connect.ts"
import type { Session } from "./scan.ts"
import { transferBetween } from "./transfer.ts"

export interface ApplySettings {
  /** Keep what is replaced or deleted. */
  readonly undo: boolean
  /** Wait until everything is on the disk. */
  readonly fsync: boolean
  /**
   * With this, a file that has changed since the scan is copied as it is now, once nothing has written to it for so many
   * milliseconds. Without, the plan is exact and the file fails.
   */
  readonly rest?: number | undefined
  /** Set for a round of a watch, which lets earlier runs expire by its own rules. */
  readonly round?: Pick<LiveSettings, "isClosed"> | undefined
}

/** The job that a saved plan was made for. Its destination is known to be meant as a folder. */
export const requestOf = ({ source, destination, options }: SavedPlan): SyncRequest => ({
  source: parseAddress(source),
  destination: parseAddress(destination.replace(/\/?$/, "/")),
  options,
})

/** A saved plan, with a skip for each action that is stale or has lost what it depends on. */
export const revalidate = (saved: SavedPlan, { input }: Session): SavedPlan<ActionList> => ({
  ...saved,
  actions: withoutOrphans(new ActionList(withoutStale(saved.actions, input)), input.destination),
})

/** Carries a plan out, if the guards let it pass. */
export const applyPlan = (session: Session, plan: PackedPlan, settings: ApplySettings): RunEvents =>
  Stream.suspend(() => {
    const room = checkGuards(session, plan, settings.undo)
    if ("refusal" in room) return Stream.fail(new Refused({ message: room.refusal }))
    const { endpoint: destination } = session.destination
    const transfer = transferBetween(
      session.source.endpoint,
      destination,
      session.input.source,
      session.options.bwlimit,
    )
    const kind = settings.undo ? "apply" : "unkept"
    const tree = session.input.destination
    const { fsync, rest, round } = settings
    const live = rest !== undefined && canCopyLive(session) ? { session, rest, ...round } : undefined
    const provenance = { source: session.source.address, rounds: round && 1 }
    return runPlan({
      kind,
      plan,
      destination,
      tree,
      transfer,
      fsync,
      drop: room.drop,
      live,
      provenance,
      keepsEarlier: round !== undefined,
      order: session.options,
    })
  })
