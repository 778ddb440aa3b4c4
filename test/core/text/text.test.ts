import fc from "fast-check"
import { expect, it } from "vitest"
import { bytesToText, textToBytes } from "../../../src/core/text/bytes.ts"
import { jsonLine, printable } from "../../../src/core/text/printable.ts"
import { savedLines } from "../../../src/core/text/saved-lines.ts"
import { formatBytes, formatCount, formatDuration } from "../../../src/core/text/units.ts"

const mixedBytes = fc
  .array(
    fc.oneof(
      fc.uint8Array(),
      fc.string({ unit: "binary" }).map((text) => Buffer.from(text)),
    ),
  )
  .map((pieces) => Uint8Array.from(Buffer.concat(pieces)))

it("any bytes survive being text, and being JSON", () => {
  fc.assert(
    fc.property(mixedBytes, (bytes) => {
      expect(textToBytes(JSON.parse(jsonLine(bytesToText(bytes))))).toEqual(bytes)
    }),
  )
})

it("an encoded surrogate is three stray bytes, and U+1F480 is none", () => {
  expect(bytesToText(Uint8Array.of(0xed, 0xb2, 0x80))).toBe("\udced\udcb2\udc80")
  expect([...textToBytes("\u{1f480}\udc80")]).toEqual([0xf0, 0x9f, 0x92, 0x80, 0x80])
})

it("nothing that a terminal acts on is printed", () => {
  expect(printable("a\n\x1b[2J\x9b\udce9é\u202e")).toBe("a\\n\\e[2J\\u009b\\xe9é\\u202e")
  expect(jsonLine("\x7f\x9b")).toBe('"\\u007f\\u009b"')
})

it.each([
  ["UTF-8", Buffer.from("é\n\nb\n")],
  ["a byte-order mark and CRLF", Buffer.from("\ufeffé\r\n\r\nb\r\n")],
  ["UTF-16LE", Buffer.from("\ufeffé\r\n\r\nb", "utf16le")],
  ["UTF-16BE without a mark", Buffer.from("é\n\nb\n", "utf16le").swap16()],
])("lines read the same from %s, however the bytes arrive", (_, bytes) => {
  expect([...savedLines([bytes])]).toEqual(["é", "", "b"])
  expect([...savedLines([...bytes].map((byte) => Uint8Array.of(byte)))]).toEqual(["é", "", "b"])
})

it("an endless line is given up on", () => {
  const endless = (function* () {
    for (;;) yield Buffer.from("xxxx")
  })()
  expect([...savedLines(endless, 10)]).toEqual(["x".repeat(12)])
})

it("numbers round into the next unit", () => {
  expect([999, 1200, 999_600, 3_101_200].map(formatBytes)).toEqual(["999 B", "1.2 kB", "1.0 MB", "3.1 MB"])
  expect([40, 3200, 59_900, 7_800_000].map(formatDuration)).toEqual(["40 ms", "3.2 s", "1 min 00 s", "2 h 10 min"])
  expect(formatCount(1_234_567)).toBe("1,234,567")
})
