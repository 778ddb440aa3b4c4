import { bytesToText, concatBytes } from "./bytes.ts"

const NEWLINE = 0x0a
const encoder = new TextEncoder()

/** UTF-16 shows by its mark or, without one, by a zero beside each of the first two characters. */
const utf16Of = ([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined => {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le"
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be"
  return undefined
}

function* asUtf8(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  let convert: ((chunk: Uint8Array) => Uint8Array) | undefined
  let head: Uint8Array = new Uint8Array()
  for (const chunk of chunks) {
    if (convert) {
      yield convert(chunk)
      continue
    }
    head = head.length === 0 ? chunk : concatBytes([head, chunk])
    if (head.length < 4) continue
    const encoding = utf16Of(head)
    const decoder = encoding && new TextDecoder(encoding)
    convert = decoder ? (bytes) => encoder.encode(decoder.decode(bytes, { stream: true })) : (bytes) => bytes
    yield convert(head)
  }
  if (!convert && !utf16Of(head)) yield head
}

/**
 * The lines of a file as people really save it: with a byte-order mark, in UTF-16, with CRLF. Bytes that are not
 * UTF-8 are kept (see `bytesToText`). Blank lines are yielded too, so that callers can count lines.
 * A line is cut off, and is the last, once it is known to be longer than `maxLineBytes`.
 */
export function* savedLines(chunks: Iterable<Uint8Array>, maxLineBytes: number = Infinity): Generator<string> {
  let pending: Uint8Array[] = []
  let pendingBytes = 0
  let first = true
  const takeLines = (): string[] => {
    const text = bytesToText(pending.length === 1 ? pending[0]! : concatBytes(pending))
    const lines = (first ? text.replace(/^\ufeff/, "") : text).split("\n")
    first = false
    return lines.map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line))
  }
  for (const chunk of asUtf8(chunks)) {
    const end = chunk.lastIndexOf(NEWLINE)
    if (end >= 0) {
      pending.push(chunk.subarray(0, end))
      yield* takeLines()
      pending = []
      pendingBytes = 0
    }
    pending.push(chunk.subarray(end + 1))
    pendingBytes += chunk.length - end - 1
    if (pendingBytes > maxLineBytes) break
  }
  if (pendingBytes === 0) return
  // A file without any newline may be from a program that ends its lines with CR alone.
  yield* first ? takeLines()[0]!.split("\r") : takeLines()
}
