import { hashOf } from "./index/layout.ts"

/**
 * Numbers texts from 0 up, in the order in which they first come. Unlike a `Map` it holds none of them, but asks `textOf`
 * for one whose hash fits.
 */
export class TextNumbers {
  readonly #textOf: (number: number) => string
  #hashes: Uint32Array
  /** Each holds a number plus one. Half of them stay empty. */
  #slots: Uint32Array
  #size = 0

  constructor(textOf: (number: number) => string, expected: number = 0) {
    const room = 2 ** Math.ceil(Math.log2(expected + 1))
    this.#textOf = textOf
    this.#hashes = new Uint32Array(room)
    this.#slots = new Uint32Array(2 * room)
  }

  get size(): number {
    return this.#size
  }

  hashAt(number: number): number {
    return this.#hashes[number]!
  }

  find(text: string): number | undefined {
    const held = this.#slots[this.#slotOf(hashOf(text), text)]!
    return held === 0 ? undefined : held - 1
  }

  /** A text that is new gets what was `size`. */
  numberOf(text: string): number {
    if (this.#size === this.#hashes.length) this.#grow()
    const hash = hashOf(text)
    const slot = this.#slotOf(hash, text)
    if (this.#slots[slot] === 0) {
      this.#hashes[this.#size] = hash
      this.#slots[slot] = ++this.#size
    }
    return this.#slots[slot]! - 1
  }

  /** The text's slot, or the empty one in which it belongs. */
  #slotOf(hash: number, text?: string): number {
    const mask = this.#slots.length - 1
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const number = this.#slots[slot]! - 1
      if (number < 0 || (text !== undefined && this.#hashes[number] === hash && this.#textOf(number) === text))
        return slot
    }
  }

  #grow(): void {
    const hashes = this.#hashes
    this.#hashes = new Uint32Array(2 * hashes.length)
    this.#hashes.set(hashes)
    this.#slots = new Uint32Array(4 * hashes.length)
    hashes.forEach((hash, number) => (this.#slots[this.#slotOf(hash)] = number + 1))
  }
}
