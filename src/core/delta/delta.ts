import type { BlockIndex } from "./block-index.ts"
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
  while (window.has(blockSize)) {
    const { start } = window
    const block: number | undefined =
      (likely === undefined ? undefined : index.among([likely], window.peek(blockSize))) ?? index.seek(window)
    yield { kind: "new", length: window.start - start }
    likely = block === undefined ? undefined : block + 1
    if (block === undefined) continue
    yield { kind: "old", length: blockSize, from: block * blockSize }
    window.start += blockSize
  }
  const rest = window.peek(blockSize)
  const tail = size % blockSize
  const endsAlike =
    tail > 0 && rest.length >= tail && index.among([(size - tail) / blockSize], rest.subarray(-tail)) !== undefined
  yield { kind: "new", length: rest.length - (endsAlike ? tail : 0) }
  if (endsAlike) yield { kind: "old", length: tail, from: size - tail }
}

const continues = (first: Piece, second: Piece): boolean =>
  first.kind === "old" && second.kind === "old" ? first.from + first.length === second.from : first.kind === second.kind

/** The new bytes in pieces, as many of them as possible from the old file. */
export function* deltaOf(index: BlockIndex, chunks: Iterable<Uint8Array>): Generator<Piece> {
  let pending: Piece | undefined
  for (const piece of unmerged(index, chunks)) {
    if (piece.length === 0) continue
    if (pending && continues(pending, piece)) pending = { ...pending, length: pending.length + piece.length }
    else {
      if (pending) yield pending
      pending = piece
    }
  }
  if (pending) yield pending
}
