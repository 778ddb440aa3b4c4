// The shared place, as an exchange needs it. The command makes one of a sync's endpoint.
import { randomBytes } from "node:crypto"
import * as Effect from "effect/Effect"
import { fileNameOf, type Flaw, type Listed, type PlaceFile } from "../../../core/history/share/files.ts"
import type { Segment } from "../../../core/history/share/segment.ts"
import type { CommandError } from "../../errors.ts"
import { headerBytes, type Opened, openHeader, openSegment, sealSegment } from "./seal.ts"

export type Call<A> = Effect.Effect<A, CommandError>

/** One flat folder. */
export interface Place {
  readonly label: string
  /** `leftovers` are the temporary files of writes that may have been cut short. */
  readonly list: Call<{ readonly files: ReadonlyArray<Listed>; readonly leftovers: ReadonlyArray<string> }>
  /** The start of a file of the last listing. Nothing, if it has changed or gone since. */
  readonly read: (name: string, length: number) => Call<Buffer | undefined>
  /** Under a new name. When it ends, the file is on the disk. */
  readonly write: (name: string, bytes: Uint8Array) => Call<void>
  /** Of the last listing. */
  readonly remove: (names: ReadonlyArray<string>) => Call<void>
}

/** Most files are smaller, and so take one read. */
const FIRST_BYTES = 4096
/** Far more than any that hyla writes. */
const MOST_BYTES = 128 << 20

/** The place as segments. */
export class SealedPlace {
  readonly #place: Place
  readonly #key: Buffer
  readonly #starts = new Map<string, Buffer>()

  constructor(place: Place, key: Buffer) {
    this.#place = place
    this.#key = key
  }

  header({ id, name, size }: PlaceFile): Call<Opened | Flaw> {
    return Effect.gen(this, function* () {
      if (size > MOST_BYTES) return "damaged"
      let start = yield* this.#place.read(name, Math.min(size, FIRST_BYTES))
      if (start?.length === size) this.#starts.set(name, start)
      const needed = start ? headerBytes(start) : 0
      if (needed > FIRST_BYTES && needed <= size) start = yield* this.#place.read(name, needed)
      return start ? openHeader(this.#key, id, start) : "incomplete"
    })
  }

  segment({ id, name, size }: PlaceFile): Call<Segment | Flaw> {
    const whole = this.#starts.get(name)
    return Effect.map(whole ? Effect.succeed(whole) : this.#place.read(name, size), (bytes) =>
      bytes ? openSegment(this.#key, id, bytes) : "incomplete",
    )
  }

  /** Gives the new file's id. */
  write(machine: string, segment: Segment): Call<string> {
    const id = `${machine}-${randomBytes(8).toString("hex")}`
    return Effect.as(this.#place.write(fileNameOf(id), sealSegment(this.#key, id, segment)), id)
  }
}
