import { checksum, roll, weightOfLeaving } from "./rolling.ts"
import { type Hash, type Signature, STRONG_BYTES, SUM_BYTES } from "./signature.ts"
import type { Window } from "./window.ts"

const SIEVE_BITS = 20
const sieved = (sum: number): number => Math.imul(sum, 0x9e3779b1) >>> (32 - SIEVE_BITS)

/** Finds the old file's blocks in new bytes. */
export class BlockIndex {
  readonly signature: Signature
  readonly #hash: Hash
  readonly #weight: number
  /** Rules out nearly every position before the map is asked. */
  readonly #sieve = new Uint8Array(1 << SIEVE_BITS)
  readonly #byChecksum = new Map<number, number[]>()

  constructor(signature: Signature, hash: Hash) {
    const { size, blockSize, sums } = signature
    this.signature = signature
    this.#hash = hash
    this.#weight = weightOfLeaving(blockSize)
    const view = new DataView(sums.buffer, sums.byteOffset, sums.length)
    for (let block = 0; (block + 1) * blockSize <= size && (block + 1) * SUM_BYTES <= sums.length; block++) {
      const sum = view.getInt32(block * SUM_BYTES, true)
      this.#sieve[sieved(sum)] = 1
      const blocks = this.#byChecksum.get(sum)
      // Blocks of one checksum are nearly always equal, so a few of them will do.
      if (!blocks) this.#byChecksum.set(sum, [block])
      else if (blocks.length < 8) blocks.push(block)
    }
  }

  /** The first of these blocks that the bytes are equal to. */
  among(blocks: ReadonlyArray<number>, bytes: Uint8Array): number | undefined {
    const strong = this.#hash(bytes).subarray(0, STRONG_BYTES)
    const { sums } = this.signature
    return blocks.find((block) => strong.every((byte, at) => byte === sums[block * SUM_BYTES + 4 + at]))
  }

  /** Moves the window on to the first whole block that it holds, or else past every position that it could try. */
  seek(window: Window): number | undefined {
    const { blockSize } = this.signature
    const { bytes } = window
    const last = window.end - blockSize
    const sieve = this.#sieve
    const weight = this.#weight
    let sum = checksum(window.peek(blockSize))
    for (let at = window.start; ; at++) {
      const candidates = sieve[sieved(sum)] ? this.#byChecksum.get(sum) : undefined
      const block = candidates && this.among(candidates, bytes.subarray(at, at + blockSize))
      if (block !== undefined || at === last) {
        window.start = block === undefined ? at + 1 : at
        return block
      }
      sum = roll(sum, bytes[at]!, weight, bytes[at + blockSize]!)
    }
  }
}
