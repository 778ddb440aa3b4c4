import fc from "fast-check"
import { expect, it } from "vitest"
import { progressLine } from "../../../src/core/sync/render/progress.ts"

const total = { files: 1, bytes: 4e9 }
const start = { files: 0, bytes: 0, at: 0 }

it("progress moves inside one file, with the rate and the time left", () => {
  expect(progressLine(total, start, { files: 0, bytes: 1.001e9, at: 10_000 }, 100)).toBe(
    " 25%  [#####---------------]  0/1 files  1.0 GB/4.0 GB  100 MB/s  30 s left",
  )
})

it("progress fits any width", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 100 }), fc.nat(2e9), fc.nat(1e7), (width, bytes, at) => {
      expect(progressLine(total, start, { files: 0, bytes, at }, width).length).toBeLessThan(width)
    }),
  )
})
