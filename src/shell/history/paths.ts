import { realpathSync, statSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import type { Kind } from "../../core/history/kinds.ts"
import { bytesToText } from "../../core/text/bytes.ts"
import { nativePath } from "../process/native-path.ts"
import { errorCode } from "../process/system-error.ts"

/** The absolute path, with symlinks resolved as far as it exists. */
export const realPath = (path: string): string => {
  try {
    return bytesToText(realpathSync.native(nativePath(path), "buffer"))
  } catch (error) {
    if (dirname(path) === path) throw error
    return join(realPath(dirname(path)), basename(path))
  }
}

/** What is at an entry's path. `other` is a file for a folder, or the reverse. Not being able to look is not `gone`. */
export const presence = (kind: Kind, path: string): "there" | "gone" | "other" | "unknown" => {
  if (!kind.onDisk) return "there"
  try {
    const stats = statSync(nativePath(path), { throwIfNoEntry: false })
    return !stats ? "gone" : stats.isDirectory() === (kind.onDisk === "folder") ? "there" : "other"
  } catch (error) {
    return errorCode(error) === "ENOTDIR" ? "gone" : "unknown"
  }
}
