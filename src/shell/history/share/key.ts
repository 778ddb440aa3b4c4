import { createHash, randomBytes } from "node:crypto"
import { fileLines } from "../files.ts"
import type { Store } from "../layout.ts"
import { writeShared } from "./sharing.ts"

const KEY_BYTES = 32

const checkOf = (key: Uint8Array): string => createHash("sha256").update(key).digest("hex").slice(0, 4)

export const newKey = (): Buffer => randomBytes(KEY_BYTES)

/** The prefix lets the filter for secrets know it. The last four digits show a slip of the hand. */
export const formatKey = (key: Buffer): string => `hyla-key-${key.toString("hex")}${checkOf(key)}`

export const parseKey = (lines: Iterable<string>): Buffer | undefined => {
  const [, digits = "", check] =
    /^hyla-key-([\da-f]{64})([\da-f]{4})$/.exec([...lines].join("").replace(/\s/g, "").toLowerCase()) ?? []
  const key = Buffer.from(digits, "hex")
  return check === checkOf(key) ? key : undefined
}

export const keyFile = ({ sharing }: Store): string => `${sharing}/key`

export const loadKey = (store: Store): Buffer | undefined => parseKey(fileLines(keyFile(store)))

export const saveKey = (store: Store, key: Buffer): void => writeShared(store, keyFile(store), formatKey(key))
