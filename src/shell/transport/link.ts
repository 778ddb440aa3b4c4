// One end of the connection: a greeting with the version, then frames, with a heartbeat among them.
import type { Readable, Writable } from "node:stream"
import { encodeFrame, FrameReader } from "./frames.ts"

/** It stays at 1, since the first release refuses any other. The protocol grows by capabilities. */
const PROTOCOL_VERSION = 1
export const GREETING = /\nhyla protocol (\d+)\n/
const MAX_BANNER_BYTES = 64 << 10
const HEARTBEAT_MILLISECONDS = 500

export interface Listener {
  /** `banner` is what came before the greeting. */
  readonly onGreeting: (banner: string) => void
  readonly onMessage: (message: unknown) => void
  /** The other side went silent, or spoke nonsense. Called once, and nothing is called after it. */
  readonly onBroken: (cause: string) => void
}

export class Link {
  sent = 0
  received = 0
  compress = false
  /** Seconds of silence to put up with, from the greeting on. Before it, ssh may be asking for a password. */
  patience = Infinity
  readonly #output: Writable
  readonly #listener: Listener
  readonly #frames = new FrameReader()
  #opening: Buffer | undefined = Buffer.alloc(0)
  #heartbeat: NodeJS.Timeout | undefined
  #lastBeat = 0
  #silentBeats = 0
  #isClosed = false

  constructor(input: Readable, output: Writable, listener: Listener) {
    this.#output = output
    this.#listener = listener
    // A broken pipe also shows as the end of the input, which is where it is dealt with.
    output.on("error", () => {})
    input.on("data", (chunk: Buffer) => this.#receive(chunk)).resume()
    this.#write([Buffer.from(`\nhyla protocol ${PROTOCOL_VERSION}\n`)])
  }

  /** The callers limit how many calls are in flight, and that limits what is buffered here. */
  send(message: object, onSent?: () => void, compress: boolean = this.compress): void {
    if (!this.#isClosed) this.#write(encodeFrame(message, compress), onSent)
  }

  /** Keeps the heartbeat going while a long job holds the thread, and with it the timers. */
  pulse(): void {
    if (performance.now() - this.#lastBeat > HEARTBEAT_MILLISECONDS) this.#beat()
  }

  close(): void {
    this.#isClosed = true
    clearInterval(this.#heartbeat)
  }

  #beat(): void {
    this.#lastBeat = performance.now()
    if (this.#output.writableLength === 0) this.send([])
  }

  #write(pieces: ReadonlyArray<Uint8Array>, onSent?: () => void): void {
    this.#output.cork()
    for (const [index, piece] of pieces.entries()) {
      this.sent += piece.length
      this.#output.write(piece, index === pieces.length - 1 ? onSent : undefined)
    }
    this.#output.uncork()
  }

  #break(cause: string): void {
    this.close()
    this.#listener.onBroken(cause)
  }

  #receive(chunk: Buffer): void {
    this.received += chunk.length
    this.#silentBeats = 0
    if (this.#isClosed) return
    if (this.#opening) return this.#awaitGreeting(Buffer.concat([this.#opening, chunk]))
    this.#readFrames(chunk)
  }

  #readFrames(chunk: Buffer): void {
    try {
      for (const message of this.#frames.read(chunk)) {
        if (!this.#isClosed && !Array.isArray(message)) this.#listener.onMessage(message)
      }
    } catch (error) {
      this.#break(`the other side sent ${(error as Error).message}`)
    }
  }

  #awaitGreeting(opening: Buffer): void {
    this.#opening = opening
    const greeting = GREETING.exec(opening.toString("latin1"))
    if (!greeting) {
      if (opening.length > MAX_BANNER_BYTES) this.#break("what answers there is not hyla; check --remote-command")
      return
    }
    if (Number(greeting[1]) !== PROTOCOL_VERSION) {
      return this.#break(
        `hyla there speaks protocol ${greeting[1]}, and here ${PROTOCOL_VERSION}; install the same version on both`,
      )
    }
    this.#opening = undefined
    // Beats are counted, and not the time: while this process is busy or suspended, the other is not to blame.
    this.#heartbeat = setInterval(() => {
      this.#beat()
      if (++this.#silentBeats * HEARTBEAT_MILLISECONDS > this.patience * 1000) {
        this.#break(`nothing was heard for ${this.patience} s; run again to resume`)
      }
    }, HEARTBEAT_MILLISECONDS)
    this.#listener.onGreeting(opening.toString("utf8", 0, greeting.index).trim())
    this.#readFrames(opening.subarray(greeting.index + greeting[0].length))
  }
}
