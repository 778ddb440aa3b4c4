// Serves one local endpoint on a pair of streams, until the input ends.
import type { Readable, Writable } from "node:stream"
import * as Cause from "effect/Cause"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import { isRecord } from "effect/Predicate"
import * as Scope from "effect/Scope"
import { Failed, Refused } from "../../errors.ts"
import { stackOf } from "../../process/debug.ts"
import { homeFolder } from "../../process/folders.ts"
import { describeFailure, isBug } from "../../process/system-error.ts"
import type { Calls, EndpointError } from "../interface/endpoint.ts"
import { openLocal } from "../local/endpoint.ts"
import { type Machine, thisMachine } from "../workers/machine.ts"
import type { Capability, Messages } from "../interface/messages.ts"
import { giveBack } from "../../transport/buffers.ts"
import { Link } from "../../transport/link.ts"
import {
  type Answer,
  agreedWith,
  decodeCall,
  decodeOpening,
  EXCHANGES,
  isCallName,
  type Opening,
  orThrow,
} from "./protocol.ts"
import { encodeRootInfo } from "./root-info.ts"

/** The client may be held up by its own output, so it is given far longer than it gives. */
const PATIENCE_FACTOR = 10

/** `dir` and `~/dir` are in the home folder. */
const inHome = (path: string): string =>
  path.startsWith("/") ? path : `${homeFolder()}/${path.replace(/^~(\/|$)/, "")}`

/** So are sources that start from a folder of their own. */
const fromHome = (calls: Calls): Calls => ({
  ...calls,
  compose: ({ sources, rules }) => {
    const paths = sources.paths.map((path) => path.replace(/^~(\/+|$)/, "") || "./")
    return calls.compose({
      rules,
      sources: sources.folder === undefined ? sources : { ...sources, paths, folder: inHome(sources.folder) },
    })
  },
})

/** A flush can take minutes, in which the main thread must go on sending its heartbeat. */
const flushingAside = ({ pool, ...machine }: Machine): Machine => ({
  ...machine,
  pool: { ...pool, run: (name, input, weight) => pool.run(name, input, name === "flush" ? "waiting" : weight) },
})

/** A client that writes no amendments would print the notices that are only for undo, as empty lines. */
const forClient = (calls: Calls, capabilities: ReadonlyArray<Capability>): Calls =>
  capabilities.includes("amendments")
    ? calls
    : {
        ...calls,
        execute: (request) => Effect.map(calls.execute(request), (all) => all.filter(({ cause }) => cause !== "")),
      }

const fieldOf = (value: unknown, name: string): unknown => (isRecord(value) ? value[name] : undefined)

const dispatch = <Name extends keyof Messages>(
  calls: Calls,
  name: Name,
  request: unknown,
): Effect.Effect<unknown, EndpointError> => calls[name](orThrow(EXCHANGES[name].request(request)))

const errorFor = (error: unknown): Answer["error"] =>
  error instanceof Refused || error instanceof Failed
    ? {
        refused: error instanceof Refused,
        message: error.message,
        path: error.path,
        call: error.call,
        code: error.code,
      }
    : { refused: false, message: ` ${describeFailure(error)}`, stack: isBug(error) ? stackOf(error) : undefined }

export const serve = (input: Readable, output: Writable): Effect.Effect<void, Failed> =>
  Effect.scoped(
    Effect.gen(function* () {
      // In this order, so that on the way out the calls are stopped before the endpoint tidies up after them.
      const endpointScope = yield* Effect.acquireRelease(Scope.make(), (scope, exit) => Scope.close(scope, exit))
      const run = yield* FiberSet.makeRuntime()
      const ended = yield* Deferred.make<void, Failed>()
      let [isOpening, hasPrinted] = [false, false]
      let endpoint: Calls | undefined

      const open = ({
        path,
        purpose,
        isUnlocked,
        orParent,
        jobs,
        compress,
        timeout,
        ...client
      }: Opening): Effect.Effect<unknown, EndpointError> => {
        isOpening = true
        link.compress = compress
        link.patience = timeout * PATIENCE_FACTOR
        if (/^~[^/]/.test(path)) {
          return new Refused({
            path,
            cause: "~name is not expanded",
            remedy: `give the whole path, or write ./${path}`,
          })
        }
        const capabilities = agreedWith(client.capabilities)
        return thisMachine(jobs, () => link.pulse()).pipe(
          Effect.flatMap((machine) =>
            openLocal(
              flushingAside(machine),
              inHome(path),
              isUnlocked && purpose === "change" ? "create" : purpose,
              orParent,
            ),
          ),
          Scope.extend(endpointScope),
          Effect.map((opened) => {
            endpoint = fromHome(forClient(opened, capabilities))
            return { ...encodeRootInfo(opened.info), capabilities }
          }),
        )
      }
      const respond = (name: string, request: unknown): Effect.Effect<unknown, EndpointError> => {
        if (name === "open" && !isOpening) return open(orThrow(decodeOpening(request)))
        if (!endpoint || !isCallName(name)) throw new Error(`a call out of place (${name})`)
        return dispatch(endpoint, name, request)
      }
      /** After fingerprints, the listings are few, and nearly all the traffic. */
      const isDeflated = (name: string): boolean => {
        hasPrinted ||= name === "fingerprint"
        return link.compress || (hasPrinted && (name === "scan" || name === "openPrints"))
      }
      const answer = (id: number, name: string, response: Effect.Effect<unknown, EndpointError>): Effect.Effect<void> =>
        response.pipe(
          Effect.map((value) =>
            link.send(
              { id, response: value } satisfies Answer,
              () => giveBack(fieldOf(value, "data")),
              isDeflated(name),
            ),
          ),
          // Defects too: the client would wait for ever for a call that got no answer.
          Effect.catchAllCause((cause) =>
            Effect.sync(() => link.send({ id, error: errorFor(Cause.squash(cause)) } satisfies Answer)),
          ),
        )
      const link: Link = new Link(input, output, {
        onGreeting: () => {},
        onMessage: (message) => {
          const { id, name, request } = orThrow(decodeCall(message))
          run(Effect.tap(answer(id, name, respond(name, request)), () => giveBack(fieldOf(request, "bytes"))))
        },
        onBroken: (message) => Deferred.unsafeDone(ended, Effect.fail(new Failed({ message }))),
      })
      for (const event of ["end", "error"]) input.on(event, () => Deferred.unsafeDone(ended, Effect.void))
      yield* Effect.ensuring(
        Deferred.await(ended),
        Effect.sync(() => link.close()),
      )
    }),
  )
