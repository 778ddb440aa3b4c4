import fs from "node:fs"
import { joinPath, ROOT } from "../../../core/sync/model/path.ts"
import { bytesToText } from "../../../core/text/bytes.ts"
import { nativePath } from "../../process/native-path.ts"
import { unless } from "../errors.ts"
import { type FolderEvents, type OnEvents, UNWATCHABLE } from "../folder-events.ts"

/** Node's own. Only on macOS does it watch a whole tree at once: on Linux that is an emulation, which loses track. */
export const portableEvents = (root: string, onEvents: OnEvents): FolderEvents => {
  const recursive = process.platform === "darwin"
  const watchers = new Map<string, fs.FSWatcher>()
  const listenerIn =
    (folder: string): fs.WatchListener<Buffer> =>
    (type, name) => {
      if (!name) return onEvents([{ kind: "overflow" }])
      const path = joinPath(folder, bytesToText(name))
      onEvents([{ kind: type === "rename" ? "tree" : "writing", path }])
      if (type !== "rename" || fs.existsSync(nativePath(`${root}/${path}`))) return
      watchers.get(path)?.close()
      watchers.delete(path)
    }
  return {
    isReliable: false,
    add: (folder) => {
      if (recursive && (folder !== ROOT || watchers.has(ROOT))) return
      const path = nativePath(`${root}/${folder}`)
      const watcher = unless(UNWATCHABLE, () => fs.watch(path, { recursive, encoding: "buffer" }, listenerIn(folder)))
      watchers.get(folder)?.close()
      if (watcher)
        watchers.set(
          folder,
          watcher.on("error", () => onEvents([{ kind: "overflow" }])),
        )
    },
    close: () => watchers.forEach((watcher) => watcher.close()),
  }
}
