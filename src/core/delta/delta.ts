import type { BlockIndex } from "./block-index.ts"
import { type Signature, SUM_BYTES } from "./signature.ts"
import { Window } from "./window.ts"

/** A stretch of the new file: bytes that the old file has at `from`, bytes that must be sent, or a hole. */
export type Piece =
  | { readonly kind: "old"; readonly length: number; readonly from: number }
  | { readonly kind: "new" | "hole"; readonly length: number }

export const lengthOf = (pieces: ReadonlyArray<Piece>): number => pieces.reduce((sum, { length }) => sum + length, 0)

function* unmerged(index: BlockIndex, chunks: Iterable<Uint8Array>): Generator<Piece> {
  const { size, blockSize } = index.signature
  const window = new Window(chunks, blockSize)
  // After one old block the next nearly always follows, which takes no rolling checksum to confirm.
  let likely: number | undefined = 0
  let matchedUpTo = 0
  while (window.has(blockSize)) {
    const { start } = window
    const block: number | undefined =
      (likely === undefined ? undefined : index.find(window.peek(blockSize), likely)) ?? index.seek(window, matchedUpTo)
    yield { kind: "new", length: window.start - start }
    likely = block === undefined ? undefined : block + 1
    if (block === undefined) continue
    yield { kind: "old", length: blockSize, from: block * blockSize }
    window.start += blockSize
    matchedUpTo = window.offset + window.start
  }
  const rest = window.peek(blockSize)
  const tail = size % blockSize
  const last = (size - tail) / blockSize
  const endsAlike = tail > 0 && rest.length >= tail && index.find(rest.subarray(-tail), last) === last
  yield { kind: "new", length: rest.length - (endsAlike ? tail : 0) }
  if (endsAlike) yield { kind: "old", length: tail, from: size - tail }
}

const continues = (first: Piece, second: Piece): boolean =>
  first.kind === "old" && second.kind === "old" ? first.from + first.length === second.from : first.kind === second.kind

function* merged(pieces: Iterable<Piece>): Generator<Piece> {
  let pending: Piece | undefined
  for (const piece of pieces) {
    if (piece.length === 0) continue
    if (pending && continues(pending, piece)) pending = { ...pending, length: pending.length + piece.length }
    else {
      if (pending) yield pending
      pending = piece
    }
  }
  if (pending) yield pending
}

/** The new bytes in pieces, as many of them as possible from the old file. */
export const deltaOf = (index: BlockIndex, chunks: Iterable<Uint8Array>): Generator<Piece> =>
  merged(unmerged(index, chunks))

/** The blocks that have kept their place, and between them what is left to search. The two must be hashed alike. */
export const inPlace = (own: Signature, old: Signature): ReadonlyArray<Piece> => {
  const pieces: Piece[] = []
  for (let [from, at] = [0, 0]; from < own.size; from += own.blockSize, at += SUM_BYTES) {
    const length = Math.min(own.blockSize, own.size - from)
    const isSame =
      length === Math.min(old.blockSize, old.size - from) &&
      own.sums.subarray(at, at + SUM_BYTES).every((byte, index) => byte === old.sums[at + index])
    pieces.push(isSame ? { kind: "old", length, from } : { kind: "new", length })
  }
  return [...merged(pieces)]
}
