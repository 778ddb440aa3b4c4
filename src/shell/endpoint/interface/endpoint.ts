// An endpoint is one side of a sync. It works on batches, so that a call may cross to a thread or to another machine.
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Address } from "../../../core/sync/model/address.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import type { Failed, Refused } from "../../errors.ts"
import type { Capability, Messages } from "./messages.ts"
import type { Shortcuts } from "./shortcuts.ts"

export type EndpointError = Failed | Refused
type Call<A> = Effect.Effect<A, EndpointError>

export type Calls = {
  readonly [Name in keyof Messages]: (request: Messages[Name]["request"]) => Call<Messages[Name]["response"]>
}

export interface Endpoint extends Calls {
  readonly info: RootInfo
  readonly capabilities: ReadonlyArray<Capability>
  /** How many calls at once keep it busy. */
  readonly lanes: number
  readonly shortcuts?: Shortcuts | undefined
  readonly traffic?: () => { readonly sent: number; readonly received: number }
}

/**
 * `change` takes the destination's lock, which is held until the scope closes. `create` is for putting something new
 * into a folder that is no destination: it takes no lock, and undo never hears of it.
 */
export type Purpose = "source" | "inspect" | "change" | "create"

export interface Wishes {
  /** A path that is no folder opens the folder above it. */
  readonly orParent?: boolean | undefined
  /** If the hyla on a host lacks any of these, this one's server is sent there. */
  readonly needs?: ReadonlyArray<Capability> | undefined
}

/** A folder of this machine for which undo data was last seen. */
export interface KnownDestination {
  readonly path: string
  /** The data is in the folder itself, and so cannot be seen while its disk is away. */
  readonly keepsInside: boolean
}

/** Opens the sides of a sync. Closing the scope clears what a run that was cut short has left half done. */
export class Endpoints extends Context.Tag("hyla/Endpoints")<
  Endpoints,
  {
    readonly open: (
      address: Address,
      purpose: Purpose,
      wishes?: Wishes,
    ) => Effect.Effect<Endpoint, EndpointError, Scope>
    readonly destinations: Effect.Effect<ReadonlyArray<KnownDestination>>
  }
>() {}
