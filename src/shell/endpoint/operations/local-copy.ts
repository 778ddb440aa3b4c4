import type { Range } from "../../../core/delta/patch.ts"
import type { Base } from "../../disk/cursor.ts"
import type { FileStat, ReadableFile } from "../../disk/disk.ts"
import type { Output } from "./output.ts"
import { changedInSource } from "./problems.ts"
import { chunksOf, dataOf, TICK_MILLISECONDS, withSourceFile } from "./reading.ts"
import type { Thread } from "./thread.ts"
import type { Filler, Workspace } from "./workspace.ts"

/** Between two looks at Ctrl-C and the progress line. */
const STRIDE = 4 << 20

/** How many bytes it has copied, to `position` on. */
export const copyRange = (
  thread: Thread,
  from: ReadableFile,
  to: Output,
  range: Range,
  position: number = range[0],
): number => {
  const byKernel = to.seeks ? to.file.copyFrom(from, range, position) : undefined
  if (byKernel !== undefined) {
    to.skipTo(position + byKernel)
    return byKernel
  }
  let copied = 0
  for (const chunk of chunksOf(thread, from, range)) {
    to.write(chunk, position + copied)
    copied += chunk.length
  }
  return copied
}

/** Copies the first `stat.size` bytes of a file, and its holes. `onDone` hears of the bytes as they are done. */
export const copyBytes = (
  { thread, work }: Workspace,
  from: ReadableFile,
  stat: FileStat,
  to: Output,
  onDone?: (bytes: number) => void,
): void => {
  const { size } = stat
  let position = 0
  for (const [start, length] of dataOf(from, stat)) {
    thread.checkpoint()
    onDone?.(start - position)
    for (position = start; position < start + length; ) {
      const range = [position, Math.min(start + length - position, STRIDE)] as const
      const copied = copyRange(thread, from, to, range)
      if (copied === 0) throw changedInSource()
      if (work.flush !== "none" && size > STRIDE) to.file.writeBehind(range)
      position += copied
      onDone?.(copied)
      thread.checkpoint()
    }
  }
  to.end(size)
  onDone?.(size - position)
}

/** Shares all of the source's blocks, if the disk can. */
export const clone = (from: ReadableFile, { size }: FileStat, to: Output): boolean =>
  size > 0 && to.seeks && to.file.cloneFrom(from)

/** Fills files from a source on this machine. */
export const copyingFrom =
  (space: Workspace, source: Base): Filler =>
  ({ path, from: origin = path, source: seen, prefixDigest }, folder, name, finish) => {
    const isGrowing = prefixDigest !== undefined
    withSourceFile(space.cursor("source", source), { path: origin, seen, isGrowing }, (from, stat) => {
      const isFresh = Math.abs(Date.now() - stat.changed) < TICK_MILLISECONDS
      space.create(path, folder, name, (to) => {
        if (!isGrowing && clone(from, stat, to)) space.thread.advance(stat.size)
        else copyBytes(space, from, stat, to, space.thread.advance)
        const isSound = isGrowing ? to.digest(stat.size) === prefixDigest : !isFresh || to.matches(from, stat.size)
        if (!isSound) throw changedInSource()
        finish(to.file)
      })
    })
  }
