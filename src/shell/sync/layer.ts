import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { RemoteSettings } from "../transport/settings.ts"
import { Endpoints } from "../endpoint/interface/endpoint.ts"
import { openLocal } from "../endpoint/local/endpoint.ts"
import { knownDestinations } from "../endpoint/undo-store/destinations.ts"
import { thisMachine } from "../endpoint/workers/machine.ts"

export interface EndpointSettings extends RemoteSettings {
  /** How many threads to work with. The default suits the machine. */
  readonly jobs?: number | undefined
}

/** The disks of this machine, and other machines through ssh. */
export const endpointsLayer = (settings: EndpointSettings = {}): Layer.Layer<Endpoints> =>
  Layer.scoped(
    Endpoints,
    Effect.map(thisMachine(settings.jobs), (machine) => ({
      destinations: Effect.sync(() => knownDestinations(machine.pool.disk, machine.stateFolder)),
      open: ({ host, path }, purpose, { orParent, needs } = {}) =>
        host === undefined
          ? openLocal(machine, path, purpose, orParent)
          : // Loaded late, so that a local run does not build the protocol's schemas.
            Effect.flatMap(
              Effect.promise(() => import("../endpoint/remote/client.ts")),
              ({ openRemote }) => openRemote(host, { path, purpose, orParent, jobs: settings.jobs }, settings, needs),
            ),
    })),
  )
