import { checksum, roll, weightOfLeaving } from "./rolling.ts"
import { anchorOf, type Hash, type Signature, STRONG_BYTES, SUM_BYTES } from "./signature.ts"
import type { Window } from "./window.ts"

const SIEVE_BITS = 20
const MISSES_A_BLOCK = 4
const sieved = (sum: number): number => Math.imul(sum, 0x9e3779b1) >>> (32 - SIEVE_BITS)

/** Finds the old file's blocks in new bytes. */
export class BlockIndex {
  readonly signature: Signature
  readonly #hash: Hash
  readonly #weight: number
  /** Rules out nearly every position before the map is asked. */
  readonly #sieve = new Uint8Array(1 << SIEVE_BITS)
  readonly #checksums = new Set<number>()
  /** By the first four bytes of their strong hashes. */
  readonly #byHash = new Map<number, number[]>()
  readonly #anchor: number

  constructor(signature: Signature, hash: Hash) {
    const { size, blockSize, sums } = signature
    this.signature = signature
    this.#hash = hash
    this.#anchor = anchorOf(signature)
    this.#weight = weightOfLeaving(this.#anchor)
    const view = new DataView(sums.buffer, sums.byteOffset, sums.length)
    for (let block = 0; (block + 1) * blockSize <= size && (block + 1) * SUM_BYTES <= sums.length; block++) {
      const sum = view.getInt32(block * SUM_BYTES, true)
      this.#sieve[sieved(sum)] = 1
      this.#checksums.add(sum)
      const strong = view.getInt32(block * SUM_BYTES + 4, true)
      const blocks = this.#byHash.get(strong)
      // Those are nearly always equal, so a few of them will do.
      if (!blocks) this.#byHash.set(strong, [block])
      else if (blocks.length < 8) blocks.push(block)
    }
  }

  /** The block that the bytes are equal to: the `likely` one, or else any whole one. */
  find(bytes: Uint8Array, likely?: number): number | undefined {
    const strong = this.#hash(bytes).subarray(0, STRONG_BYTES)
    const alike = this.#byHash.get(strong[0]! | (strong[1]! << 8) | (strong[2]! << 16) | (strong[3]! << 24)) ?? []
    const blocks = likely === undefined ? alike : [likely, ...alike]
    const { sums } = this.signature
    return blocks.find((block) => strong.every((byte, at) => byte === sums[block * SUM_BYTES + 4 + at]))
  }

  /**
   * Moves the window on to the first whole block that it holds, or else past every position that it could try. A block
   * that lies in step with the last match is never missed.
   */
  seek(window: Window, matchedUpTo: number): number | undefined {
    const { blockSize } = this.signature
    const { bytes } = window
    const last = window.end - blockSize
    const sieve = this.#sieve
    const weight = this.#weight
    const [anchor, first] = [this.#anchor, window.start]
    let sum = checksum(window.peek(anchor))
    let [misses, missed]: [number, number | undefined] = [0, undefined]
    for (let at = first; ; at++) {
      let block: number | undefined
      if (sieve[sieved(sum)] && this.#checksums.has(sum)) {
        // In a run of zeros every position has a known anchor, and hashing a block at each would take for ever.
        const isAffordable = sum !== missed && misses < MISSES_A_BLOCK * (1 + (at - first) / blockSize)
        if (anchor === blockSize || isAffordable || (window.offset + at - matchedUpTo) % blockSize === 0) {
          block = this.find(bytes.subarray(at, at + blockSize))
          ;[misses, missed] = [misses + 1, sum]
        }
      }
      if (block !== undefined || at === last) {
        window.start = block === undefined ? at + 1 : at
        return block
      }
      sum = roll(sum, bytes[at]!, weight, bytes[at + anchor]!)
    }
  }
}
