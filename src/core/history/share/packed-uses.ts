// A new machine takes in a whole history at once. As objects, a million uses would need over twice the memory.
import { bytesToText, textToBytes } from "../../text/bytes.ts"
import { optionalNumber } from "../record.ts"
import { TextNumbers } from "../text-numbers.ts"
import { byTime, mergeUses, type Use } from "../use.ts"
import type { UseList, UseSet } from "../use-set.ts"

const PAGE_BYTES = 4 << 20
/** For each use beside its time: the numbers of its page, folder and host, and where in the page its other fields are. */
const [PAGE, FOLDER, HOST, START, LENGTH, WIDTH] = [0, 1, 2, 3, 4, 5]
const USES_A_BLOCK = 1 << 14

export class PackedUses implements UseSet<UseList> {
  readonly #pages: Uint8Array[] = []
  readonly #blocks: Array<{ readonly times: Float64Array; readonly rows: Uint32Array }> = []
  /** Folders and hosts, which many uses share. */
  readonly #names: string[] = []
  readonly #nameNumbers = new TextNumbers((number) => this.#names[number]!)
  #used = Infinity
  #ids = new TextNumbers((number) => this.#at(number).id)

  get size(): number {
    return this.#ids.size
  }

  add(use: Use): void {
    const { size } = this.#ids
    const number = this.#ids.numberOf(use.id)
    const { id, time, count, status, durationMs, host, cwd, text } =
      number < size ? mergeUses(this.#at(number), use) : use
    // No field holds a NUL, and no id a colon.
    const bytes = textToBytes([id.replace(String(time), ":"), count, status, durationMs, text].join("\0"))
    if (this.#used + bytes.length > PAGE_BYTES) {
      this.#pages.push(new Uint8Array(Math.max(bytes.length, PAGE_BYTES)))
      this.#used = 0
    }
    this.#pages.at(-1)!.set(bytes, this.#used)
    const { times, rows } = (this.#blocks[Math.floor(number / USES_A_BLOCK)] ??= {
      times: new Float64Array(USES_A_BLOCK),
      rows: new Uint32Array(USES_A_BLOCK * WIDTH),
    })
    const row = [this.#pages.length - 1, this.#numberOf(cwd), this.#numberOf(host), this.#used, bytes.length]
    times[number % USES_A_BLOCK] = time
    rows.set(row, (number % USES_A_BLOCK) * WIDTH)
    this.#used += bytes.length
  }

  get(id: string): Use | undefined {
    const number = this.#ids.find(id)
    return number === undefined ? undefined : this.#at(number)
  }

  sorted(): UseList {
    const order = Uint32Array.from({ length: this.size }, (_, number) => number).sort(
      (a, b) => this.#timeAt(a) - this.#timeAt(b) || byTime(this.#at(a), this.#at(b)),
    )
    this.#ids = new TextNumbers(String)
    const at = (position: number): Use => this.#at(order[position]!)
    return {
      length: order.length,
      at,
      *[Symbol.iterator]() {
        for (let position = 0; position < order.length; position++) yield at(position)
      },
    }
  }

  #numberOf(name: string = ""): number {
    const number = this.#nameNumbers.numberOf(name)
    // A copy, since a part of a string keeps the whole alive.
    this.#names[number] ??= bytesToText(textToBytes(name))
    return number
  }

  #timeAt(number: number): number {
    return this.#blocks[Math.floor(number / USES_A_BLOCK)]!.times[number % USES_A_BLOCK]!
  }

  #at(number: number): Use {
    const { rows } = this.#blocks[Math.floor(number / USES_A_BLOCK)]!
    const field = (which: number): number => rows[(number % USES_A_BLOCK) * WIDTH + which]!
    const bytes = this.#pages[field(PAGE)]!.subarray(field(START), field(START) + field(LENGTH))
    const [id = "", count, status, duration, text = ""] = bytesToText(bytes).split("\0")
    const time = this.#timeAt(number)
    return {
      id: id.replace(":", String(time)),
      text,
      time,
      count: Number(count),
      cwd: this.#names[field(FOLDER)] || undefined,
      status: optionalNumber(status),
      durationMs: optionalNumber(duration),
      host: this.#names[field(HOST)] || undefined,
    }
  }
}
