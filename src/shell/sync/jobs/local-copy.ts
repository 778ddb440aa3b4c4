import type { Range } from "../../../core/delta/patch.ts"
import { writeFully } from "../../disk/bytes.ts"
import type { Base } from "../../disk/cursor.ts"
import { closing, type ReadableFile, type Stat, type WritableFile } from "../../disk/disk.ts"
import type { Filler } from "./placement.ts"
import { changedInSource } from "./problems.ts"
import { chunksOf, dataOf, haveSameBytes, withSourceFile } from "./reading.ts"
import type { Thread } from "./thread.ts"
import type { Workspace } from "./workspace.ts"

/** Between two looks at Ctrl-C and the progress line. */
const STRIDE = 4 << 20
/** Clocks of file systems tick coarsely, so a write this soon after the last one may leave no trace in the times. */
const TICK_MILLISECONDS = 2000

const copyByHand = (thread: Thread, from: ReadableFile, to: WritableFile, range: Range): number => {
  let copied = 0
  for (const chunk of chunksOf(thread, from, range)) {
    writeFully(to, chunk, range[0] + copied)
    copied += chunk.length
  }
  return copied
}

const copyBytes = (
  { thread, work }: Workspace,
  from: ReadableFile,
  stat: Stat,
  size: number,
  to: WritableFile,
): void => {
  if (size === 0 || to.cloneFrom(from)) return thread.advance(size)
  let position = 0
  let written = 0
  for (const [start, length] of dataOf(from, stat)) {
    thread.checkpoint()
    thread.advance(start - position)
    for (position = start; position < start + length; written = position) {
      const range = [position, Math.min(start + length - position, STRIDE)] as const
      const copied = to.copyFrom(from, range) ?? copyByHand(thread, from, to, range)
      if (copied === 0) throw changedInSource()
      if (work.flush !== "none" && size > STRIDE) to.writeBehind(range)
      position += copied
      thread.advance(copied)
      thread.checkpoint()
    }
  }
  if (written < size) to.truncate(size)
  thread.advance(size - position)
}

/** Fills files from a source on this machine. */
export const copyingFrom =
  (space: Workspace, source: Base): Filler =>
  ({ path, source: seen }, folder, name, finish) =>
    withSourceFile(space.cursor("source", source), path, seen, (from, stat) => {
      const isFresh = Math.abs(Date.now() - stat.changed) < TICK_MILLISECONDS
      closing(folder.createFile(name), (to) => {
        copyBytes(space, from, stat, seen.size, to)
        if (isFresh && !haveSameBytes(space.thread, from, to, seen.size)) throw changedInSource()
        finish(to)
      })
    })
