import { nameOf, parentOf } from "../../../core/sync/path.ts"
import { Cursor } from "../../disk/cursor.ts"
import { closing } from "../../disk/disk.ts"
import type { Thread } from "./thread.ts"
import type { Place } from "./workspace.ts"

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
