// Names and commands are bytes, but strings are what JavaScript handles well. A byte that is not valid UTF-8
// becomes the lone surrogate U+DC80–U+DCFF, which no valid text holds, so the conversion loses nothing.

const decoder = new TextDecoder("utf-8", { ignoreBOM: true })
const encoder = new TextEncoder()
const STRAY_BASE = 0xdc00
const STRAY_BYTE = /[\udc80-\udcff]/u

/** The length of the well-formed UTF-8 sequence at `at`, or 0 (Unicode, table 3-7). */
const sequenceLength = (bytes: Uint8Array, at: number): number => {
  const lead = bytes[at]!
  if (lead < 0x80) return 1
  if (lead < 0xc2 || lead > 0xf4) return 0
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
  const second = bytes[at + 1] ?? 0
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0
  for (let i = 2; i < length; i++) if (((bytes[at + i] ?? 0) & 0xc0) !== 0x80) return 0
  return length
}

/** Any bytes as a string that `textToBytes` turns back into exactly those bytes. */
export const bytesToText = (bytes: Uint8Array): string => {
  const plain = decoder.decode(bytes)
  if (!plain.includes("\ufffd")) return plain
  const parts: string[] = []
  let start = 0
  for (let at = 0; at < bytes.length; ) {
    const length = sequenceLength(bytes, at)
    if (length === 0) {
      if (at > start) parts.push(decoder.decode(bytes.subarray(start, at)))
      parts.push(String.fromCharCode(STRAY_BASE + bytes[at]!))
      start = at + 1
    }
    at += length || 1
  }
  return parts.join("") + decoder.decode(bytes.subarray(start))
}

/** Whether the text stands for bytes that are not valid UTF-8. */
export const hasStrayBytes = (text: string): boolean => !text.isWellFormed() && STRAY_BYTE.test(text)

/** The bytes that `bytesToText` read. */
export const textToBytes = (text: string): Uint8Array => {
  if (!hasStrayBytes(text)) return encoder.encode(text)
  const bytes = new Uint8Array(text.length * 3)
  let length = 0
  text.split(/([\udc80-\udcff])/u).forEach((part, index) => {
    if (index % 2 === 1) bytes[length++] = part.charCodeAt(0) - STRAY_BASE
    else length += encoder.encodeInto(part, bytes.subarray(length)).written
  })
  return bytes.subarray(0, length)
}

/** The pieces one after another. */
export const concatBytes = (pieces: ReadonlyArray<Uint8Array>): Uint8Array => {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    whole.set(piece, at)
    at += piece.length
  }
  return whole
}

/** The text with each byte that is not UTF-8 read as Latin-1. */
export const asLatin1 = (text: string): string =>
  text.replace(/[\udc80-\udcff]/gu, (stray) => String.fromCharCode(stray.charCodeAt(0) - STRAY_BASE))

/** What a pattern in a file may mean: its very bytes, and if they are not UTF-8, also what they spell in Latin-1. */
export const readingsOf = (line: string): ReadonlyArray<string> =>
  hasStrayBytes(line) ? [line, asLatin1(line)] : [line]
