// A frame is a flag byte, a length, and a message: JSON, followed by the byte arrays that were taken out of it.
import { deflateRawSync, inflateRawSync } from "node:zlib"
import { borrow, giveBack } from "./buffers.ts"

export const MAX_FRAME_BYTES: number = 256 << 20
const OVERSIZED = "a frame over the limit of 256 MB"
const HEADER_BYTES = 5
const [PLAIN, DEFLATED] = [0, 1]

type Key = string | number
type Attachment = readonly [path: ReadonlyArray<Key>, bytes: Uint8Array]

/** The value with `null` in place of each byte array. It copies only what leads to one. */
const detach = (value: unknown, path: Key[], found: Attachment[]): unknown => {
  if (typeof value !== "object" || value === null) return value
  if (ArrayBuffer.isView(value)) {
    found.push([[...path], new Uint8Array(value.buffer, value.byteOffset, value.byteLength)])
    return null
  }
  const record = value as Record<Key, unknown>
  let copy: Record<Key, unknown> | undefined
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (typeof record[key] !== "object") continue
    path.push(key)
    const child = detach(record[key], path, found)
    path.pop()
    if (child !== record[key]) (copy ??= Object.assign(Array.isArray(value) ? [] : {}, record))[key] = child
  }
  return copy ?? value
}

const attach = (message: unknown, path: ReadonlyArray<Key>, bytes: Uint8Array): void => {
  let holder = message as Record<Key, unknown>
  for (const [depth, key] of path.entries()) {
    if (!Object.hasOwn(holder, key)) throw new Error("bytes for a field that is not there")
    if (depth === path.length - 1) holder[key] = bytes
    else holder = holder[key] as Record<Key, unknown>
  }
}

const uint32 = (value: number): Buffer => Buffer.of(value, value >> 8, value >> 16, value >> 24)

const SAMPLES = { count: 8, bytes: 2048 }

/** Tries a few spots of a large frame, so that photos and archives cost no time. */
const mayShrink = (pieces: ReadonlyArray<Uint8Array>): boolean => {
  const total = pieces.reduce((sum, { length }) => sum + length, 0)
  if (total <= 2 * SAMPLES.count * SAMPLES.bytes) return true
  const samples: Uint8Array[] = []
  let next = total / SAMPLES.count / 2
  for (const piece of pieces) {
    for (; next < piece.length; next += total / SAMPLES.count) samples.push(piece.subarray(next, next + SAMPLES.bytes))
    next -= piece.length
  }
  const sample = Buffer.concat(samples)
  return deflateRawSync(sample, { level: 1 }).length < sample.length * 0.97
}

/** The pieces to write, in order. */
export const encodeFrame = (message: object, wantsSmall: boolean): ReadonlyArray<Uint8Array> => {
  const found: Attachment[] = []
  const bare = detach(message, [], found)
  const json = Buffer.from(JSON.stringify([bare, found.map(([path, bytes]) => [path, bytes.length])]))
  const plain = [uint32(json.length), json, ...found.map(([, bytes]) => bytes)]
  const compress = wantsSmall && mayShrink(plain)
  const body = compress ? [deflateRawSync(Buffer.concat(plain), { level: 3, chunkSize: 1 << 18 })] : plain
  const length = body.reduce((sum, piece) => sum + piece.length, 0)
  if (length > MAX_FRAME_BYTES) throw new Error("a message is over the limit of 256 MB")
  return [Buffer.concat([Buffer.of(compress ? DEFLATED : PLAIN), uint32(length)]), ...body]
}

const inflate = (body: Buffer): Buffer => {
  try {
    return inflateRawSync(body, { maxOutputLength: MAX_FRAME_BYTES, chunkSize: 1 << 18 })
  } catch (error) {
    throw new Error(error instanceof RangeError ? OVERSIZED : "a frame that does not inflate", { cause: error })
  }
}

const decodeBody = (flag: number, body: Buffer): unknown => {
  const plain = flag === DEFLATED ? inflate(body) : body
  let at = 4 + plain.readUInt32LE(0)
  const [message, attachments] = JSON.parse(plain.toString("utf8", 4, at)) as [unknown, Array<[Key[], number]>]
  for (const [path, length] of attachments) attach(message, path, plain.subarray(at, (at += length)))
  if (at !== plain.length) throw new Error("a frame of the wrong length")
  if (flag === DEFLATED || attachments.length === 0) giveBack(body)
  return message
}

/** Cuts a stream into messages. It throws at the first thing that is no frame, before it holds much of it. */
export class FrameReader {
  #buffer: Buffer = Buffer.alloc(HEADER_BYTES)
  #filled = 0
  /** Of the body that is being read; missing while it is a header. */
  #flag: number | undefined;

  *read(chunk: Buffer): Generator<unknown> {
    for (let used = 0; used < chunk.length; ) {
      const part = chunk.subarray(used, used + this.#buffer.length - this.#filled)
      // Into shared memory, `copy` goes a word at a time.
      this.#buffer.fill(part, this.#filled, (this.#filled += part.length))
      used += part.length
      if (this.#filled < this.#buffer.length) return
      const [whole, flag] = [this.#buffer, this.#flag]
      this.#filled = 0
      this.#flag = flag === undefined ? whole[0] : undefined
      this.#buffer = flag === undefined ? borrow(bodyLength(whole)) : Buffer.alloc(HEADER_BYTES)
      if (flag !== undefined) yield decodeBody(flag, whole)
    }
  }
}

const bodyLength = (header: Buffer): number => {
  const length = header.readUInt32LE(1)
  if (header[0]! > DEFLATED || length === 0) throw new Error("something that is no frame")
  if (length > MAX_FRAME_BYTES) throw new Error(OVERSIZED)
  return length
}
