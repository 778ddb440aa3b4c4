import { deflateRawSync } from "node:zlib"
import fc from "fast-check"
import { expect, it } from "vitest"
import { encodeFrame, FrameReader, MAX_FRAME_BYTES } from "../../../src/shell/transport/frames.ts"
import { anyName } from "../../support/tree-pairs.ts"
import { noise } from "../../support/remote.ts"

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.integer(), fc.boolean(), fc.constant(null), anyName, fc.uint8Array().map(Buffer.from)),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.dictionary(fc.oneof(anyName, fc.constant("length")), tie("value"), { maxKeys: 4, noNullPrototype: true }),
  ),
}))

const uint32 = (number) => Buffer.from(Uint32Array.of(number).buffer)
const frameOf = (flag, body) => Buffer.concat([Buffer.of(flag), uint32(body.length), body])
const plainFrame = (json, bytes = "") => frameOf(0, Buffer.concat([uint32(json.length), Buffer.from(json + bytes)]))
const read = (bytes) => [...new FrameReader().read(bytes)]

it("messages arrive as they were sent, compressed or not, however the stream is cut", () => {
  const sent = fc.array(fc.tuple(fc.record({ value }, { noNullPrototype: true }), fc.boolean()), { maxLength: 4 })
  fc.assert(
    fc.property(sent, fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }), (messages, sizes) => {
      const stream = Buffer.concat(messages.flatMap(([message, compress]) => encodeFrame(message, compress)))
      const reader = new FrameReader()
      const arrived = []
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        arrived.push(...reader.read(stream.subarray(at, (at += sizes[turn % sizes.length]))))
      }
      expect(arrived).toEqual(messages.map(([message]) => message))
    }),
    { numRuns: 300 },
  )
})

it("bytes travel as bytes, uncopied, and the message is left as it was", () => {
  const message = { deep: [{ bytes: new Uint8Array(100_000) }] }
  const pieces = encodeFrame(message, false)
  expect(Buffer.concat(pieces).length).toBeLessThan(100_100)
  expect(pieces.at(-1).buffer).toBe(message.deep[0].bytes.buffer)
})

it.each([
  ["a length over the limit", Buffer.concat([Buffer.of(0), uint32(MAX_FRAME_BYTES + 1)]), /over the limit/],
  ["text", Buffer.from("Last login"), /no frame/],
  ["bytes that belong to nothing", plainFrame("[{},[]]", "x"), /wrong length/],
  ["fewer bytes than it names", plainFrame('[{"a":null},[[["a"],2]]]', "x"), /wrong length/],
  ["bytes for a prototype", plainFrame('[{},[[["__proto__","polluted"],1]]]', "x"), /not there/],
])("a reader refuses %s", (_, bytes, message) => {
  expect(() => read(bytes)).toThrow(message)
})

it("a reader refuses a small frame that inflates past the limit", () => {
  const mebibyte = deflateRawSync(Buffer.alloc(1 << 20), { finishFlush: 2 })
  const body = Buffer.concat([...Array(257).fill(mebibyte), deflateRawSync(Buffer.alloc(0))])
  expect(() => read(frameOf(1, body))).toThrow(/over the limit/)
})

it("what does not compress is not deflated", () => {
  const flagOf = (bytes) => encodeFrame({ bytes }, true)[0][0]
  const [random, zeros] = [noise(1 << 20), Buffer.alloc(1 << 20)]
  expect([random, zeros, Buffer.concat([random, random, zeros])].map(flagOf)).toEqual([0, 1, 1])
})
