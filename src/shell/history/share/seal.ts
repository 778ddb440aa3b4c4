// A segment as it lies in the place: AES-256-GCM with a random nonce, once for the header and once for the records.
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto"
import { deflateRawSync, inflateRawSync } from "node:zlib"
import type { Flaw } from "../../../core/history/share/files.ts"
import type { Header, Segment } from "../../../core/history/share/segment.ts"
import { bytesToText, textToBytes } from "../../../core/text/bytes.ts"

const VERSION = 1
const MAGIC = "hyla-place"
/** The magic, a byte for the version, and four for the length of the sealed header. */
const PREAMBLE_BYTES = MAGIC.length + 5
const [NONCE_BYTES, TAG_BYTES] = [12, 16]
/** So that a file's size does not give away that of a command. */
const PADDING = 512

const padded = (bytes: Uint8Array, filler: string | number): Buffer =>
  Buffer.concat([bytes, Buffer.alloc(PADDING - (bytes.length % PADDING), filler)])

const seal = (key: Buffer, plain: Uint8Array, context: Uint8Array): Buffer => {
  const nonce = randomBytes(NONCE_BYTES)
  const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(context)
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()])
}

const unseal = (key: Buffer, sealed: Buffer, context: Uint8Array): Buffer | undefined => {
  try {
    const decipher = createDecipheriv("aes-256-gcm", key, sealed.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES })
    decipher.setAAD(context).setAuthTag(sealed.subarray(-TAG_BYTES))
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()])
  } catch {
    return undefined
  }
}

/** The header is bound to the version and to the file's id, and the records to the header. */
const contextOf = (preamble: Buffer, id: string): Buffer => Buffer.concat([preamble, Buffer.from(id)])

export const sealSegment = (key: Buffer, id: string, { header, lines }: Segment, version: number = VERSION): Buffer => {
  const body = padded(deflateRawSync(textToBytes(lines.join("\n")), { level: 4 }), 0)
  const plain = padded(
    Buffer.from(JSON.stringify({ ...header, bodyBytes: NONCE_BYTES + body.length + TAG_BYTES })),
    " ",
  )
  const preamble = Buffer.alloc(PREAMBLE_BYTES)
  preamble[preamble.write(MAGIC)] = version
  preamble.writeUInt32LE(NONCE_BYTES + plain.length + TAG_BYTES, MAGIC.length + 1)
  const head = seal(key, plain, contextOf(preamble, id))
  return Buffer.concat([preamble, head, seal(key, body, head.subarray(-TAG_BYTES))])
}

/** How much of a file's start it takes to open its header. */
export const headerBytes = (start: Buffer): number =>
  PREAMBLE_BYTES + (start.length < PREAMBLE_BYTES ? 0 : start.readUInt32LE(MAGIC.length + 1))

export interface Opened extends Header {
  /** Of the whole file. */
  readonly size: number
}

/** Every version seals its header alike, so that a changed byte is not taken for a newer one. */
export const openHeader = (key: Buffer, id: string, start: Buffer): Opened | Flaw => {
  const end = headerBytes(start)
  if (start.length < end) return "incomplete"
  const plain = unseal(key, start.subarray(PREAMBLE_BYTES, end), contextOf(start.subarray(0, PREAMBLE_BYTES), id))
  if (!plain) return "damaged"
  if (start[MAGIC.length]! > VERSION) return "newer"
  const { bodyBytes, ...header } = JSON.parse(plain.toString()) as Header & { readonly bodyBytes: number }
  return { ...header, size: end + bodyBytes }
}

export const openSegment = (key: Buffer, id: string, file: Buffer): Segment | Flaw => {
  const header = openHeader(key, id, file)
  if (typeof header === "string") return header
  if (file.length < header.size) return "incomplete"
  const end = headerBytes(file)
  const body = unseal(key, file.subarray(end), file.subarray(end - TAG_BYTES, end))
  return body ? { header, lines: bytesToText(inflateRawSync(body)).split("\n") } : "damaged"
}
