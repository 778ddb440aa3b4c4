// The source's half of a copy between machines.
import { createHash } from "node:crypto"
import { BlockIndex } from "../../../core/delta/block-index.ts"
import { deltaOf, type Piece } from "../../../core/delta/delta.ts"
import type { Range } from "../../../core/delta/patch.ts"
import type { Signature } from "../../../core/delta/signature.ts"
import { readFully } from "../../disk/bytes.ts"
import { readerOf } from "../../disk/composed.ts"
import type { Base } from "../../disk/cursor.ts"
import { closing, type FileStat, type ReadableFile } from "../../disk/disk.ts"
import { borrow } from "../../transport/buffers.ts"
import type { Basis, Messages, Recipe } from "../interface/messages.ts"
import { orElse, changedInSource, eachWithProblems, problemOf } from "./problems.ts"
import { chunksOf, dataOf, digestOf, withSourceFile } from "./reading.ts"
import { blockHash, isWorthADelta, RESUME_BLOCK, resumeDigest } from "./receive.ts"
import type { Thread } from "./thread.ts"

type Job<Name extends keyof Messages> = { readonly base: Base; readonly files: Messages[Name]["request"] }

/** The file's data and its holes, in order. */
const layoutOf = (thread: Thread, file: ReadableFile, stat: FileStat): ReadonlyArray<Piece> => {
  const { size } = stat
  const pieces: Piece[] = []
  let position = 0
  for (const [start, length] of dataOf(file, stat)) {
    thread.checkpoint()
    if (length === 0) continue
    if (start > position) pieces.push({ kind: "hole", length: start - position })
    pieces.push({ kind: "new", length })
    position = start + length
  }
  return position < size ? [...pieces, { kind: "hole", length: size - position }] : pieces
}

/** The layout, with as much of its data as possible taken from the old file. One reading gives the digest too. */
const reusing = (
  thread: Thread,
  file: ReadableFile,
  layout: ReadonlyArray<Piece>,
  old: Signature,
): Pick<Recipe, "pieces" | "digest"> => {
  const index = new BlockIndex(old, blockHash)
  const whole = createHash("sha256")
  function* hashing(range: Range): Generator<Uint8Array> {
    for (const chunk of chunksOf(thread, file, range)) {
      whole.update(chunk)
      yield chunk
    }
  }
  let position = 0
  const pieces = layout.flatMap((piece) => {
    const range = [position, piece.length] as const
    position += piece.length
    if (piece.kind !== "hole") return [...deltaOf(index, hashing(range))]
    for (const zeros of chunksOf(thread, file, range)) whole.update(zeros)
    return piece
  })
  return { pieces, digest: whole.digest("base64") }
}

const recipeOf = (thread: Thread, file: ReadableFile, stat: FileStat, basis: Basis): Recipe => {
  const { size, changed } = stat
  const { signature } = basis
  const arrived = basis.arrived.slice(0, Math.floor(size / RESUME_BLOCK))
  const differing = arrived.findIndex((digest, block) => digest !== resumeDigest(thread, file, block))
  const resumeAt = (differing < 0 ? arrived.length : differing) * RESUME_BLOCK
  const layout = layoutOf(thread, file, stat)
  if (signature && isWorthADelta(stat)) return { ...reusing(thread, file, layout, signature), resumeAt, changed }
  const digest = resumeAt > 0 ? digestOf(chunksOf(thread, file, [0, size])) : undefined
  return { pieces: layout, digest, resumeAt, changed }
}

export const recipe = (thread: Thread, { base, files }: Job<"recipe">): Messages["recipe"]["response"] =>
  closing(readerOf(thread.disk, base), (cursor) =>
    files.map((wanted) =>
      orElse(
        () => withSourceFile(cursor, wanted, (file, stat) => recipeOf(thread, file, stat, wanted)),
        (error) => problemOf(wanted.id, error),
      ),
    ),
  )

export const read = (thread: Thread, { base, files }: Job<"read">): Messages["read"]["response"] => {
  const total = files.flatMap(({ ranges }) => ranges).reduce((sum, [, length]) => sum + length, 0)
  const bytes = borrow(total)
  let filled = 0
  const problems = closing(readerOf(thread.disk, base), (cursor) =>
    eachWithProblems(files, (wanted) => {
      const { ranges, changed, isGrowing } = wanted
      thread.checkpoint()
      filled = withSourceFile(cursor, wanted, (file, stat) => {
        if (changed !== undefined && !isGrowing && changed !== stat.changed) throw changedInSource()
        return ranges.reduce((at, [position, length]) => {
          if (readFully(file, bytes.subarray(at, at + length), position).length < length) throw changedInSource()
          return at + length
        }, filled)
      })
    }),
  )
  return { data: bytes.subarray(0, filled), problems }
}
