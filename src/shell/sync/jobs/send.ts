// The source's half of a copy between machines.
import { createHash } from "node:crypto"
import { deltaOf, type Piece } from "../../../core/delta/delta.ts"
import { readFully } from "../../disk/bytes.ts"
import { type Base, Cursor } from "../../disk/cursor.ts"
import { closing, type ReadableFile, type Stat } from "../../disk/disk.ts"
import type { Basis, Messages, Recipe } from "../messages.ts"
import { attempt, changedInSource, eachWithProblems, problemOf } from "./problems.ts"
import { chunksOf, dataOf, digestOf, withSourceFile } from "./reading.ts"
import { blockHash, RESUME_BLOCK } from "./receive.ts"
import type { Thread } from "./thread.ts"

type Job<Name extends keyof Messages> = { readonly base: Base; readonly files: Messages[Name]["request"] }

const wholeFile = (thread: Thread, file: ReadableFile, stat: Stat, size: number): ReadonlyArray<Piece> => {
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

const recipeOf = (thread: Thread, file: ReadableFile, stat: Stat, size: number, basis: Basis): Recipe => {
  const differing = basis.arrived.findIndex(
    (digest, block) => digest !== digestOf(chunksOf(thread, file, [block * RESUME_BLOCK, RESUME_BLOCK])),
  )
  const resumeAt = (differing < 0 ? basis.arrived.length : differing) * RESUME_BLOCK
  const hasHoles = stat.kind === "file" && stat.allocated < size / 2
  if (!basis.signature || hasHoles) {
    const digest = resumeAt > 0 ? digestOf(chunksOf(thread, file, [0, size])) : undefined
    return { pieces: wholeFile(thread, file, stat, size), resumeAt, digest }
  }
  const whole = createHash("sha256")
  function* hashing(): Generator<Uint8Array> {
    for (const chunk of chunksOf(thread, file, [0, size])) {
      whole.update(chunk)
      yield chunk
    }
  }
  const pieces = [...deltaOf(basis.signature, hashing(), blockHash)]
  return { pieces, resumeAt, digest: whole.digest("base64") }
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
    eachWithProblems(files, ({ path, seen, ranges }) => {
      thread.checkpoint()
      filled = withSourceFile(cursor, path, seen, (file) =>
        ranges.reduce((at, [position, length]) => {
          if (readFully(file, bytes.subarray(at, at + length), position).length < length) throw changedInSource()
          return at + length
        }, filled),
      )
    }),
  )
  return { bytes: bytes.subarray(0, filled), problems }
}
