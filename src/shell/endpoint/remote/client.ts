// An endpoint on another machine: the hyla that is installed there, or else a server that is sent to it.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Scope } from "effect/Scope"
import { Refused } from "../../errors.ts"
import type { Endpoint, EndpointError } from "../interface/endpoint.ts"
import { CAPABILITIES, type Capability } from "../interface/messages.ts"
import type { Connection } from "./connection.ts"
import type { Opening } from "./protocol.ts"
import { noteOwnServer, runsOwnServer } from "../../transport/host/notes.ts"
import { startOwnServer } from "../../transport/host/send-server.ts"
import { DEFAULT_TIMEOUT, type RemoteSettings } from "../../transport/settings.ts"
import { Ssh } from "../../transport/ssh.ts"

/** Enough calls in flight to fill a long link, and few enough to keep memory small. */
const LANES = 8

const NOT_SENT = "hyla does not start there, and its server cannot be sent"

type Wanted = Omit<Opening, "compress" | "timeout" | "capabilities">
type Opens<A> = Effect.Effect<A, EndpointError, Scope>

/** On the left, why there was no server that way. Another way may then be tried. */
type Attempt = Either.Either<Endpoint & { readonly close: Connection["close"] }, EndpointError>

/** The protocol's schemas are built while ssh logs in. */
const loadConnection = Effect.promise(() => import("./connection.ts"))

const openThrough = (host: string, ssh: Ssh, wanted: Wanted, settings: RemoteSettings): Opens<Attempt> =>
  Effect.gen(function* () {
    const { compress = false, timeout = DEFAULT_TIMEOUT } = settings
    const connection = yield* Effect.acquireRelease(
      Effect.map(loadConnection, (loaded) => new loaded.Connection(host, ssh, settings)),
      (open) => open.close(),
    )
    const unlocked = wanted.purpose === "create" && ({ purpose: "change", isUnlocked: true } as const)
    const opened = yield* Effect.either(
      connection.open({ ...wanted, ...unlocked, compress, timeout, capabilities: CAPABILITIES }),
    )
    if (Either.isLeft(opened)) return ssh.foundNoServer ? Either.left(opened.left) : yield* opened.left
    const { link } = connection
    return Either.right({
      ...connection.calls(),
      ...opened.right,
      lanes: LANES,
      traffic: () => ({ sent: link.sent, received: link.received }),
      close: (waits) => connection.close(waits),
    })
  })

const openSent = (host: string, wanted: Wanted, settings: RemoteSettings): Opens<Attempt> =>
  Effect.gen(function* () {
    const { ssh, started } = startOwnServer(host, settings)
    const result = yield* Effect.onInterrupt(
      Effect.zipRight(
        loadConnection,
        Effect.promise(() => started),
      ),
      () => Effect.sync(() => ssh.kill()),
    )
    if (result.isReady) return yield* openThrough(host, ssh, wanted, settings)
    const { exitCode, pid } = ssh.child
    const known =
      result.cause ??
      (exitCode === null && pid !== undefined ? `${NOT_SENT}: something else than a shell answers` : undefined)
    if (known !== undefined) {
      ssh.kill()
      return Either.left(new Refused({ message: `${host}: ${known}`, about: "link" }))
    }
    const cause = yield* Effect.promise(() => ssh.ended)
    if (ssh.hasFailed) return yield* new Refused({ message: `${host}: ${cause}`, about: "ssh" })
    return Either.left(new Refused({ message: `${host}: ${NOT_SENT}: ${cause}`, about: "link" }))
  })

/** `needs` are the capabilities without which an installed hyla is too old. */
export const openRemote = (
  host: string,
  wanted: Wanted,
  settings: RemoteSettings,
  needs: ReadonlyArray<Capability> = [],
): Opens<Endpoint> =>
  Effect.gen(function* () {
    const installed = Effect.suspend(() => openThrough(host, new Ssh(host, settings), wanted, settings))
    const sent = Effect.tap(openSent(host, wanted, settings), (attempt) =>
      noteOwnServer(host, settings, Either.isRight(attempt)),
    )
    if (settings.remoteCommand !== undefined) return yield* Effect.flatten(installed)

    const isNoted = runsOwnServer(host, settings)
    const first = yield* isNoted ? sent : installed
    if (Either.isRight(first)) {
      if (needs.every((capability) => first.right.capabilities.includes(capability))) return first.right
      yield* first.right.close(true)
    }
    const second = yield* isNoted ? installed : sent
    if (Either.isRight(second)) return second.right
    // Behind a forced command, the old hyla is all there is. It may still do, or else the caller names what it lacks.
    if (Either.isRight(first)) return yield* Effect.flatten(installed)
    return yield* (isNoted ? first : second).left
  })
