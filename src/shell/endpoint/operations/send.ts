// The source's half of a copy between machines.
import { BlockIndex } from "../../../core/delta/block-index.ts"
import { deltaOf, inPlace, type Piece } from "../../../core/delta/delta.ts"
import { type Signature, signatureOf } from "../../../core/delta/signature.ts"
import { readFully } from "../../disk/bytes.ts"
import { readerOf } from "../../disk/composed.ts"
import type { Base } from "../../disk/cursor.ts"
import { closing, type FileStat, type ReadableFile } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import { borrow } from "../../transport/buffers.ts"
import type { Basis, Messages, Outline, Recipe } from "../interface/messages.ts"
import type { OutlineRequest } from "../interface/shortcuts.ts"
import { orElse, changedInSource, eachWithProblems, problemOf } from "./problems.ts"
import { chunksOf, dataOf, digestOf, withSourceFile } from "./reading.ts"
import { blockHash, type Digester, digester } from "./hashes.ts"
import { isWorthADelta, RESUME_BLOCK, resumeDigest } from "./receive.ts"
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

function* hashing(whole: Digester, chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  for (const chunk of chunks) {
    whole.update(chunk)
    yield chunk
  }
}

/** Nothing for a file with holes, or one that has changed: its recipe then reads it, and finds that out. */
export const outline = (thread: Thread, job: OutlineRequest & { readonly base: Base }): Outline | undefined =>
  attempted(() =>
    closing(readerOf(thread.disk, job.base), (cursor) =>
      withSourceFile(cursor, job.file, (file, { size, allocated, changed }) => {
        if (allocated < size) return undefined
        const whole = digester(job.key)
        const chunks = hashing(whole, chunksOf(thread, file, [0, size]))
        const signature = signatureOf(chunks, job.blockSize, blockHash(job.key), job.key)
        return { signature, digest: whole.digest(), changed }
      }),
    ),
  )

/** Reads only what the outline does not find in its old place. */
const fromOutline = (thread: Thread, file: ReadableFile, own: Outline, old: Signature): ReadonlyArray<Piece> => {
  const index = new BlockIndex(old, blockHash(old.key))
  let position = 0
  return inPlace(own.signature, old).flatMap((piece) => {
    const range = [position, piece.length] as const
    position += piece.length
    return piece.kind === "old" ? piece : [...deltaOf(index, chunksOf(thread, file, range))]
  })
}

/** The layout, with as much of its data as possible taken from the old file. One reading gives the digest too. */
const reusing = (
  thread: Thread,
  file: ReadableFile,
  layout: ReadonlyArray<Piece>,
  old: Signature,
): Pick<Recipe, "pieces" | "digest"> => {
  const index = new BlockIndex(old, blockHash(old.key))
  const whole = digester(old.key)
  let position = 0
  const pieces = layout.flatMap((piece) => {
    const range = [position, piece.length] as const
    position += piece.length
    if (piece.kind !== "hole") return [...deltaOf(index, hashing(whole, chunksOf(thread, file, range)))]
    for (const zeros of chunksOf(thread, file, range)) whole.update(zeros)
    return piece
  })
  return { pieces, digest: whole.digest() }
}

const recipeOf = (
  thread: Thread,
  file: ReadableFile,
  stat: FileStat,
  basis: Basis & { own?: Outline | undefined },
): Recipe => {
  const { size, changed } = stat
  const { signature, own } = basis
  const arrived = basis.arrived.slice(0, Math.floor(size / RESUME_BLOCK))
  const differing = arrived.findIndex((digest, block) => digest !== resumeDigest(thread, file, block))
  const resumeAt = (differing < 0 ? arrived.length : differing) * RESUME_BLOCK
  if (signature?.key && own?.changed === changed && own.signature.blockSize === signature.blockSize) {
    return { pieces: fromOutline(thread, file, own, signature), digest: own.digest, resumeAt, changed }
  }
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
