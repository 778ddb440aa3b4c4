/** A view of a stream, however that is cut into chunks. A chunk need not stay valid once the next is asked for. */
export class Window {
  readonly bytes: Uint8Array
  start = 0
  end = 0
  /** Where in the stream `bytes` starts. */
  offset = 0
  readonly #chunks: Iterator<Uint8Array>
  #rest: Uint8Array = new Uint8Array()

  constructor(chunks: Iterable<Uint8Array>, blockSize: number) {
    this.#chunks = chunks[Symbol.iterator]()
    this.bytes = new Uint8Array(blockSize * 16)
  }

  /** Reads on until it holds `length` bytes. False if the stream ends first. */
  has(length: number): boolean {
    if (this.end - this.start >= length) return true
    this.bytes.copyWithin(0, this.start, this.end)
    this.offset += this.start
    this.end -= this.start
    this.start = 0
    while (this.end < this.bytes.length) {
      if (this.#rest.length === 0) {
        const next = this.#chunks.next()
        if (next.done) break
        this.#rest = next.value
      }
      const part = this.#rest.subarray(0, this.bytes.length - this.end)
      this.bytes.set(part, this.end)
      this.end += part.length
      this.#rest = this.#rest.subarray(part.length)
    }
    return this.end >= length
  }

  /** The next bytes, or as many as there are. */
  peek(length: number): Uint8Array {
    return this.bytes.subarray(this.start, Math.min(this.start + length, this.end))
  }
}
