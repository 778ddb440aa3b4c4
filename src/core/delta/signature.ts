// The method is that of Tridgell and Mackerras, "The rsync algorithm" (1996).
import { concatBytes } from "../text/bytes.ts"
import { checksum } from "./rolling.ts"
import { Window } from "./window.ts"

/** A strong hash of at least `STRONG_BYTES` bytes. */
export type Hash = (bytes: Uint8Array) => Uint8Array

/** Enough of the old file for the other side to tell which of its blocks the new one still has. */
export interface Signature {
  readonly size: number
  readonly blockSize: number
  /** For each block: its rolling checksum, then the start of its strong hash. */
  readonly sums: Uint8Array
  /** Set if the strong hash is keyed, and the checksums cover only the blocks' anchors. */
  readonly key?: Uint8Array | undefined
}

/** A checksum in JavaScript is slower than the strong hash. The start of a block is enough to find it by. */
const ANCHOR_BYTES = 256

export const anchorOf = ({ blockSize, key }: Pick<Signature, "blockSize" | "key">): number =>
  key ? Math.min(blockSize, ANCHOR_BYTES) : blockSize

/** Short, since the result is verified as a whole. */
export const STRONG_BYTES = 8
export const SUM_BYTES = 4 + STRONG_BYTES
export const MAX_BLOCK_SIZE = 1 << 20

/** The square root balances the size of the signature against what is sent again around an edit. */
export const blockSizeFor = (size: number): number =>
  Math.min(Math.max(2 ** Math.round(Math.log2(Math.sqrt(size))), 1024), MAX_BLOCK_SIZE)

export const signatureOf = (old: Iterable<Uint8Array>, blockSize: number, hash: Hash, key?: Uint8Array): Signature => {
  const anchor = anchorOf({ blockSize, key })
  const window = new Window(old, blockSize)
  const sums: Uint8Array[] = []
  let size = 0
  while (window.has(blockSize) || window.start < window.end) {
    const block = window.peek(blockSize)
    const weak = checksum(block.subarray(0, anchor))
    sums.push(Uint8Array.of(weak, weak >> 8, weak >> 16, weak >> 24, ...hash(block).subarray(0, STRONG_BYTES)))
    window.start += block.length
    size += block.length
  }
  return { size, blockSize, sums: concatBytes(sums), key }
}
