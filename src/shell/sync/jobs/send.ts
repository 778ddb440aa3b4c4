// The source's half of a copy between machines.
import { BlockIndex } from "../../../core/delta/block-index.ts"
import { deltaOf, type Piece } from "../../../core/delta/delta.ts"
import type { Signature } from "../../../core/delta/signature.ts"
import { readFully } from "../../disk/bytes.ts"
import { type Base, Cursor } from "../../disk/cursor.ts"
import { closing, type ReadableFile, type Stat } from "../../disk/disk.ts"
import type { Basis, Messages, Recipe } from "../messages.ts"
import { attempt, changedInSource, eachWithProblems, problemOf } from "./problems.ts"
import { chunksOf, dataOf, digestOf, withSourceFile } from "./reading.ts"
import { blockHash, isWorthADelta, RESUME_BLOCK, resumeDigest } from "./receive.ts"
import type { Thread } from "./thread.ts"

type Job<Name extends keyof Messages> = { readonly base: Base; readonly files: Messages[Name]["request"] }

/** The file's data and its holes, in order. */
const layoutOf = (thread: Thread, file: ReadableFile, stat: Stat, size: number): ReadonlyArray<Piece> => {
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

/** The layout, with as much of its data as possible taken from the old file. */
const reusing = (thread: Thread, file: ReadableFile, layout: ReadonlyArray<Piece>, old: Signature): Piece[] => {
  const index = new BlockIndex(old, blockHash)
  let position = 0
  return layout.flatMap((piece) => {
    const start = position
    position += piece.length
    return piece.kind === "hole" ? piece : [...deltaOf(index, chunksOf(thread, file, [start, piece.length]))]
  })
}

const recipeOf = (thread: Thread, file: ReadableFile, stat: Stat, size: number, basis: Basis): Recipe => {
  const { signature, arrived } = basis
  const differing = arrived.findIndex((digest, block) => digest !== resumeDigest(thread, file, block))
  const resumeAt = (differing < 0 ? arrived.length : differing) * RESUME_BLOCK
  const layout = layoutOf(thread, file, stat, size)
  const pieces = signature && isWorthADelta(stat) ? reusing(thread, file, layout, signature) : layout
  const isAllSent = resumeAt === 0 && pieces.every(({ kind }) => kind !== "old")
  const digest = isAllSent ? undefined : digestOf(chunksOf(thread, file, [0, size]))
  return { pieces, resumeAt, digest, changed: stat.changed }
}

export const recipe = (thread: Thread, { base, files }: Job<"recipe">): Messages["recipe"]["response"] =>
  closing(new Cursor(thread.disk, base), (cursor) =>
    files.map(({ id, path, seen, ...basis }) =>
      attempt(
        () => withSourceFile(cursor, path, seen, (file, stat) => recipeOf(thread, file, stat, seen.size, basis)),
        (error) => problemOf(id, error),
      ),
    ),
  )

export const read = (thread: Thread, { base, files }: Job<"read">): Messages["read"]["response"] => {
  const total = files.flatMap(({ ranges }) => ranges).reduce((sum, [, length]) => sum + length, 0)
  const bytes = Buffer.allocUnsafeSlow(total)
  let filled = 0
  const problems = closing(new Cursor(thread.disk, base), (cursor) =>
    eachWithProblems(files, ({ path, seen, ranges, changed }) => {
      thread.checkpoint()
      filled = withSourceFile(cursor, path, seen, (file, stat) => {
        if (changed !== undefined && changed !== stat.changed) throw changedInSource()
        return ranges.reduce((at, [position, length]) => {
          if (readFully(file, bytes.subarray(at, at + length), position).length < length) throw changedInSource()
          return at + length
        }, filled)
      })
    }),
  )
  return { bytes: bytes.subarray(0, filled), problems }
}
