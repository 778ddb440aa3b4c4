// The work on a run's folder that grows with what it keeps.
import { nameOf, parentOf } from "../../../core/sync/model/path.ts"
import { Cursor, type Place } from "../../disk/cursor.ts"
import { closing } from "../../disk/disk.ts"
import type { Thread } from "./thread.ts"

/** Removes a run's folder. It holds the journal and the kept entries, and none of those is a folder. */
export const dropRun = (thread: Thread, { base, path }: Place): void =>
  closing(new Cursor(thread.disk, base), (cursor) => {
    const folder = cursor.folder(path)
    for (const name of folder.list()) {
      thread.checkpoint()
      folder.unlink(name)
    }
    cursor.folder(parentOf(path)).rmdir(nameOf(path))
  })

/** The bytes of disk that its files take, each counted once. */
export const measureRun = (thread: Thread, { base, path }: Place): number =>
  closing(new Cursor(thread.disk, base), (cursor) => {
    const folder = cursor.folder(path)
    const counted = new Set<string>()
    let bytes = 0
    const count = (names: ReadonlyArray<string>): void => {
      for (const name of names) {
        thread.checkpoint()
        const stat = folder.examine(name)
        if (stat?.kind !== "file" || (stat.inode !== undefined && counted.has(stat.inode))) continue
        if (stat.inode !== undefined) counted.add(stat.inode)
        bytes += stat.allocated
      }
    }
    // It may hold millions.
    if (folder.listInParts) folder.listInParts(count)
    else count(folder.list())
    return bytes
  })
