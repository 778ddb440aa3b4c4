// What a watch tells whoever runs it.
import type { SavedPlan } from "../../../core/sync/format/write.ts"
import type { ActionList } from "../../../core/sync/plan/action-list.ts"
import type { HoldNews } from "../../../core/sync/watch/deletions.ts"
import type { Failure } from "../../../core/sync/watch/failures.ts"
import type { CommandError } from "../../errors.ts"
import type { RunEvent } from "../run.ts"
import type { Session } from "../scan.ts"

export type WatchEvent =
  /** Nothing is changed until the next event is asked for. The events of the run follow. */
  | {
      readonly _tag: "Planned"
      readonly session: Session
      readonly plan: SavedPlan<ActionList>
      readonly isFirst: boolean
    }
  | RunEvent
  /** A round is over. `failing` are all paths that wait for another try. */
  | { readonly _tag: "Ended"; readonly newFailures: ReadonlyArray<Failure>; readonly failing: ReadonlyArray<string> }
  /** A guard has refused a round, whose paths now count as failing. */
  | { readonly _tag: "Refused"; readonly refusal: string }
  | { readonly _tag: "Hold"; readonly news: HoldNews }
  | { readonly _tag: "Polling"; readonly cause: string }
  /** Both sides will be opened again after a while. */
  | { readonly _tag: "Interrupted"; readonly error: CommandError }
