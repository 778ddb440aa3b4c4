import type { Piece } from "./delta.ts"

export type Range = readonly [position: number, length: number]

/** Consecutive pieces, and where in the new file the first one starts. */
export interface Stretch {
  readonly position: number
  readonly pieces: ReadonlyArray<Piece>
}

/** The parts of the new file that must be sent. */
export const newRanges = ({ position, pieces }: Stretch): ReadonlyArray<Range> => {
  const ranges: Range[] = []
  for (const { kind, length } of pieces) {
    if (kind === "new") ranges.push([position, length])
    position += length
  }
  return ranges
}

export const newLengthOf = ({ pieces }: Stretch): number =>
  pieces.reduce((sum, { kind, length }) => (kind === "new" ? sum + length : sum), 0)

/** The pieces from `start` on, in stretches that each send at most `most.new` bytes and reuse at most `most.old`. */
export const inStretches = (
  pieces: ReadonlyArray<Piece>,
  start: number,
  most: { readonly new: number; readonly old: number },
): ReadonlyArray<Stretch> => {
  const stretches: Array<{ position: number; pieces: Piece[] }> = []
  let room = { new: 0, old: 0, hole: 0 }
  let position = 0
  for (const piece of pieces) {
    for (let done = Math.max(start - position, 0); done < piece.length; ) {
      if (room[piece.kind] === 0) {
        stretches.push({ position: position + done, pieces: [] })
        room = { ...most, hole: Infinity }
      }
      const length = Math.min(piece.length - done, room[piece.kind])
      stretches
        .at(-1)!
        .pieces.push(piece.kind === "old" ? { ...piece, length, from: piece.from + done } : { ...piece, length })
      room[piece.kind] -= length
      done += length
    }
    position += piece.length
  }
  return stretches
}

/** The bytes of a stretch, each chunk with its position. `sent` holds the stretch's `newRanges`, one after another. */
export function* patch(
  { position, pieces }: Stretch,
  readOld: (range: Range) => Iterable<Uint8Array>,
  sent: Uint8Array,
): Generator<readonly [position: number, bytes: Uint8Array]> {
  let used = 0
  for (const piece of pieces) {
    if (piece.kind === "new") yield [position, sent.subarray(used, (used += piece.length))]
    let at = position
    for (const chunk of piece.kind === "old" ? readOld([piece.from, piece.length]) : []) {
      yield [at, chunk]
      at += chunk.length
    }
    position += piece.length
  }
}
