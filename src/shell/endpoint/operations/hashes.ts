// The hashes of a delta. GMAC is over four times as fast as SHA-256, and as sure for bytes that were written before its
// key was drawn. The first release knows only SHA-256.
import crypto, { createCipheriv, createHash, randomBytes } from "node:crypto"
import type { Hash } from "../../../core/delta/signature.ts"

const NONCE = new Uint8Array(12)
const KEY_BYTES = 16

/** One key for the blocks and another for the whole, so that the whole is a check on the blocks. */
export const drawKey = (): Uint8Array => randomBytes(2 * KEY_BYTES)

/** Takes a file's bytes in order. */
export interface Digester {
  update(bytes: Uint8Array): void
  digest(): string
}

const gmac = (key: Uint8Array) => {
  const cipher = createCipheriv("aes-128-gcm", key, NONCE)
  return {
    update: (bytes: Uint8Array): void => void cipher.setAAD(bytes),
    tag: () => (cipher.final(), cipher.getAuthTag()),
  }
}

export const blockHash =
  (key: Uint8Array | undefined): Hash =>
  (bytes) => {
    if (key) {
      const { update, tag } = gmac(key.subarray(0, KEY_BYTES))
      update(bytes)
      return tag()
    }
    // `hash` leaves no object to collect, which counts at one call a block. It came with Node 20.12.
    return typeof crypto.hash === "function"
      ? crypto.hash("sha256", bytes, "buffer")
      : createHash("sha256").update(bytes).digest()
  }

/** A keyed digest starts with its key and a colon, so that it can be checked with nothing else at hand. */
export const digester = (key: Uint8Array | undefined): Digester => {
  if (!key) {
    const hash = createHash("sha256")
    return { update: (bytes) => void hash.update(bytes), digest: () => hash.digest("base64") }
  }
  const { update, tag } = gmac(key.subarray(KEY_BYTES))
  return { update, digest: () => `${Buffer.from(key).toString("base64")}:${tag().toString("base64")}` }
}

export const keyOf = (digest: string): Uint8Array | undefined => {
  const key = digest.includes(":") ? Buffer.from(digest.split(":")[0]!, "base64") : undefined
  return key?.length === 2 * KEY_BYTES ? key : undefined
}
