// The client's end: it numbers the calls, and matches the answers to them.
import * as Effect from "effect/Effect"
import { Failed, Refused } from "../../errors.ts"
import { describeError } from "../../process/system-error.ts"
import type { Calls, EndpointError } from "../interface/endpoint.ts"
import { Link } from "../../transport/link.ts"
import {
  type Answer,
  type Decode,
  decodeAnswer,
  decodeOpened,
  EXCHANGES,
  type Opened,
  type Opening,
  orThrow,
} from "./protocol.ts"
import type { RemoteSettings } from "../../transport/settings.ts"
import type { Ssh } from "../../transport/ssh.ts"

const TIDYING_MILLISECONDS = 700
/** These come before any change, so if the link is lost under one, the run is refused rather than failed. */
const SURVEYING = new Set([
  "open",
  "learn",
  "refresh",
  "compose",
  "scan",
  "fingerprint",
  "openPrints",
  "accounts",
  "digest",
  "journal",
])

interface Waiter {
  readonly onAnswer: (answer: Answer) => void
  readonly onLost: (message: string) => void
}

const errorFrom = (host: string, error: NonNullable<Answer["error"]>): Effect.Effect<never, EndpointError> => {
  const { refused, message, path, stack, ...facts } = error
  return new (refused ? Refused : Failed)({
    ...facts,
    ...(path !== undefined && { path: `${host}:${path}` }),
    ...(stack !== undefined && { cause: Object.assign(new Error(message), { stack }) }),
    message: `${host}:${message}`,
  })
}

export class Connection {
  readonly link: Link
  readonly #host: string
  readonly #ssh: Ssh
  readonly #waiting = new Map<number, Waiter>()
  #nextId = 0
  #lost: string | undefined

  constructor(host: string, ssh: Ssh, settings: RemoteSettings) {
    this.#host = host
    this.#ssh = ssh
    void ssh.ended.then((cause) => this.#lose(cause))
    this.link = new Link(this.#ssh.child.stdout, this.#ssh.child.stdin, {
      onGreeting: (banner) => {
        this.#ssh.noteGreeting()
        if (banner)
          settings.warn?.(
            `${host}: its shell prints "${banner.split("\n")[0]!.slice(0, 60)}" on starting, which is ignored`,
          )
      },
      onMessage: (message) => {
        const answer = orThrow(decodeAnswer(message))
        this.#waiting.get(answer.id)?.onAnswer(answer)
        this.#waiting.delete(answer.id)
      },
      onBroken: (cause) => this.#lose(cause),
    })
  }

  open(opening: Opening): Effect.Effect<Opened, EndpointError> {
    this.link.compress = opening.compress
    this.link.patience = opening.timeout
    return this.#call("open", opening, decodeOpened)
  }

  calls(): Calls {
    const calls = Object.entries(EXCHANGES).map(([name, { response }]) => [
      name,
      (request: unknown) => this.#call<unknown>(name, request, response),
    ])
    return Object.fromEntries(calls) as Calls
  }

  #call<A>(name: string, request: unknown, decode: Decode<A>): Effect.Effect<A, EndpointError> {
    return Effect.async<A, EndpointError>((resume) => {
      const id = this.#nextId++
      const onAnswer = ({ response, error }: Answer): void =>
        resume(error ? errorFrom(this.#host, error) : Effect.succeed(orThrow(decode(response))))
      const onLost = (message: string): void =>
        resume(new (SURVEYING.has(name) ? Refused : Failed)({ message, about: this.#ssh.hasFailed ? "ssh" : "link" }))
      if (this.#lost) return onLost(this.#lost)
      this.#waiting.set(id, { onAnswer, onLost })
      try {
        this.link.send({ id, name, request })
      } catch (error) {
        this.#lose(describeError(error))
      }
    })
  }

  /**
   * The end of its input tells the server to tidy up and go. That is waited for only if there is work to stop,
   * or if another server is to take its lock.
   */
  close(waits: boolean = false): Effect.Effect<void> {
    return Effect.async((resume) => {
      const { child } = this.#ssh
      const isQuiet = this.#waiting.size === 0 && !waits
      this.link.close()
      child.stdin.end()
      if (isQuiet || child.exitCode !== null || child.signalCode !== null) return resume(Effect.void)
      const timer = setTimeout(() => (this.#ssh.kill(), resume(Effect.void)), TIDYING_MILLISECONDS)
      child.once("exit", () => (clearTimeout(timer), resume(Effect.void)))
    })
  }

  #lose(cause: string): void {
    this.#lost ??= `${this.#host}: ${cause}`
    this.link.close()
    this.#ssh.kill()
    const waiting = [...this.#waiting.values()]
    this.#waiting.clear()
    for (const { onLost } of waiting) onLost(this.#lost)
  }
}
