import { createHash } from "node:crypto"
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { BlockIndex } from "../../../src/core/delta/block-index.ts"
import { deltaOf, inPlace, lengthOf } from "../../../src/core/delta/delta.ts"
import { inStretches, newLengthOf, newRanges, patch } from "../../../src/core/delta/patch.ts"
import { checksum, roll, weightOfLeaving } from "../../../src/core/delta/rolling.ts"
import { blockSizeFor, MAX_BLOCK_SIZE, SUM_BYTES, signatureOf } from "../../../src/core/delta/signature.ts"
import { noise } from "../../support/remote.ts"

const sha256 = (bytes) => createHash("sha256").update(bytes).digest()

/** Cuts the bytes into chunks of these sizes in turn, and spoils each once the next is asked for, as a reader does. */
function* chunked(bytes, sizes) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const chunk = Uint8Array.from(bytes.subarray(at, (at += sizes[turn % sizes.length])))
    yield chunk
    chunk.fill(0xee)
  }
}

const delta = (old, fresh, blockSize, sizes = [4096], hash = sha256) => [
  ...deltaOf(
    new BlockIndex(signatureOf(chunked(old, sizes), blockSize, hash), hash),
    chunked(fresh, sizes.toReversed()),
  ),
]
const sentBy = (pieces) => newLengthOf({ position: 0, pieces })

/** Writes a stretch into `result`, taking from `fresh` only what would be sent. */
const apply = (stretch, old, fresh, result, sizes) => {
  const slice = (bytes, [from, length]) => bytes.subarray(from, from + length)
  const sent = Buffer.concat(newRanges(stretch).map((range) => slice(fresh, range)))
  for (const [at, bytes] of patch(stretch, (range) => chunked(slice(old, range), sizes), sent)) result.set(bytes, at)
}

const chunking = fc.array(fc.nat(40), { maxLength: 4 }).map((sizes) => [...sizes, 7])
const blockSize = fc.integer({ min: 1, max: 12 })
// With two letters, blocks repeat and match by chance.
const anyBytes = fc.oneof(
  fc.uint8Array({ maxLength: 400, size: "max" }),
  fc.uint8Array({ maxLength: 400, size: "max", max: 1 }),
)
const related = fc
  .tuple(anyBytes, fc.array(fc.oneof(fc.tuple(fc.nat(400), fc.nat(400)), fc.uint8Array()), { maxLength: 6 }))
  .map(([old, parts]) => [
    old,
    Buffer.concat(parts.map((part) => (Array.isArray(part) ? old.subarray(part[0], part[0] + part[1]) : part))),
  ])
const pair = fc.oneof(fc.tuple(anyBytes, anyBytes), related)

it("two signatures show just the blocks that have kept their place", () => {
  fc.assert(
    fc.property(pair, blockSize, ([old, fresh], size) => {
      const pieces = inPlace(signatureOf([fresh], size, sha256), signatureOf([old], size, sha256))
      const kinds = pieces.flatMap(({ kind, length }) => Array(length).fill(kind))
      const blockAt = (bytes, at) => String([...bytes.subarray(at - (at % size), at - (at % size) + size)])
      expect(kinds).toEqual(Array.from(fresh, (_, at) => (blockAt(old, at) === blockAt(fresh, at) ? "old" : "new")))
    }),
  )
})

it("patching the old with the delta gives the new, for any bytes, any chunks, and stretches in any order", () => {
  const limits = fc.record({ new: fc.integer({ min: 1, max: 99 }), old: fc.integer({ min: 1, max: 99 }) })
  fc.assert(
    fc.property(pair, blockSize, chunking, limits, fc.nat(60), ([old, fresh], size, sizes, most, resumeAt) => {
      const pieces = delta(old, fresh, size, sizes)
      expect(lengthOf(pieces)).toBe(fresh.length)
      const result = Buffer.from(fresh).fill(0xdd, Math.min(resumeAt, fresh.length))
      const stretches = inStretches(pieces, resumeAt, most)
      for (const stretch of stretches.toReversed()) apply(stretch, old, fresh, result, sizes)
      expect(result.equals(fresh)).toBe(true)
      expect(lengthOf(stretches.flatMap((each) => each.pieces))).toBe(Math.max(fresh.length - resumeAt, 0))
      expect(
        stretches.every(
          (each) => newLengthOf(each) <= most.new && lengthOf(each.pieces) - newLengthOf(each) <= most.old,
        ),
      ).toBe(true)
    }),
    { numRuns: 400 },
  )
})

it("the delta does not depend on how the streams are cut", () => {
  fc.assert(
    fc.property(pair, blockSize, chunking, ([old, fresh], size, sizes) => {
      expect(delta(old, fresh, size, sizes)).toEqual(delta(old, fresh, size))
    }),
  )
})

it("an edit anywhere costs its own length and at most two blocks", () => {
  const edit = fc.tuple(fc.integer({ min: 1, max: 9000 }), fc.nat(9000), fc.nat(200), fc.nat(3000))
  fc.assert(
    fc.property(edit, fc.integer({ min: 16, max: 100 }), ([length, place, removed, added], size) => {
      const old = noise(length)
      const at = place % (length + 1)
      const pieces = delta(old, Buffer.concat([old.subarray(0, at), noise(added, 1), old.subarray(at + removed)]), size)
      expect(sentBy(pieces)).toBeLessThanOrEqual(added + 2 * size)
      expect(pieces.length).toBeLessThanOrEqual(3)
    }),
    { numRuns: 300 },
  )
})

it("an unchanged file is one piece, however its blocks repeat", () => {
  fc.assert(
    fc.property(anyBytes, blockSize, (bytes, size) => {
      expect(delta(bytes, bytes, size)).toEqual(
        bytes.length === 0 ? [] : [{ kind: "old", from: 0, length: bytes.length }],
      )
    }),
  )
})

it("blocks are found at every offset, the edges of the window included", () => {
  const old = noise(8)
  for (let offset = 0; offset < 300; offset++) {
    expect(sentBy(delta(old, Buffer.concat([noise(offset, 1), old, noise(9, 2)]), 8))).toBe(offset + 9)
  }
})

it("a block with the right checksum and other bytes is not taken for it", () => {
  const [old, fresh] = [noise(64), noise(64, 1)]
  const signature = signatureOf([old], 64, sha256)
  signature.sums.set(signatureOf([fresh], 64, sha256).sums.subarray(0, SUM_BYTES - 1))
  expect([...deltaOf(new BlockIndex(signature, sha256), [fresh])]).toEqual([{ kind: "new", length: 64 }])
})

it("the strong hash is taken about once a block, whether the files are alike or not", () => {
  for (const fresh of [noise(100_000).subarray(1), noise(100_000, 1)]) {
    let hashes = 0
    delta(noise(100_000), fresh, 100, [4096], (bytes) => (hashes++, sha256(bytes)))
    expect(hashes).toBeLessThan(2100)
  }
})

it("a rolled checksum is that of the window's bytes", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 2, maxLength: 80, size: "max" }), (bytes) => {
      const rolled = roll(checksum(bytes.subarray(0, -1)), bytes[0], weightOfLeaving(bytes.length - 1), bytes.at(-1))
      expect(rolled).toBe(checksum(bytes.subarray(1)))
    }),
  )
})

it("a hole takes its place in a stretch, and nothing is written to it", () => {
  const pieces = [
    { kind: "new", length: 1 },
    { kind: "hole", length: 2 ** 40 },
    { kind: "new", length: 1 },
  ]
  const [stretch, ...more] = inStretches(pieces, 0, { new: 2, old: 2 })
  expect(more).toEqual([])
  expect([...patch(stretch, () => [], Uint8Array.of(7, 8))]).toEqual([
    [0, Uint8Array.of(7)],
    [2 ** 40 + 1, Uint8Array.of(8)],
  ])
})

it("blocks grow with the file, within bounds", () => {
  expect([0, 2 ** 28, 2 ** 50].map(blockSizeFor)).toEqual([1024, 2 ** 14, MAX_BLOCK_SIZE])
})

describe("with anchors", () => {
  const anchored = (old, fresh, blockSize, hash = sha256) => [
    ...deltaOf(new BlockIndex(signatureOf([old], blockSize, hash, new Uint8Array(32)), hash), [fresh]),
  ]

  it("an insertion costs at most two blocks", () => {
    const old = noise(200_000)
    const fresh = Buffer.concat([old.subarray(0, 70_001), noise(100, 1), old.subarray(70_001)])
    const [pieces, result] = [anchored(old, fresh, 4096), Buffer.alloc(fresh.length)]
    apply({ position: 0, pieces }, old, fresh, result, [4096])
    expect([result.equals(fresh), sentBy(pieces) <= 100 + 2 * 4096]).toEqual([true, true])
  })

  it("blocks that all start alike are still found in place, with a few hashes each", () => {
    const blocks = (seed) =>
      Array.from({ length: 100 }, (_, at) => Buffer.concat([Buffer.alloc(4000), noise(96, at % 3 ? at : at + seed)]))
    let hashes = 0
    const pieces = anchored(
      Buffer.concat(blocks(0)),
      Buffer.concat(blocks(100)),
      4096,
      (bytes) => (hashes++, sha256(bytes)),
    )
    expect([sentBy(pieces), hashes < 600]).toEqual([34 * 4096, true])
  })
})
