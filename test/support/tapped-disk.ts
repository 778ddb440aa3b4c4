// The real disk, with a tap on every call of its folders and files.
import { Stopped } from "../../src/shell/sync/jobs/thread.ts"
import { defaultDisk } from "./in-process.ts"

const GIVES_HANDLE = new Set(["enter", "hold", "openFile", "createFile", "reopenFile"])
const CHANGES = new Set(
  "chmod chown touch setXattr write truncate cloneFrom copyFrom createFile mkdir symlink link move replace unlink rmdir".split(
    " ",
  ),
)

/**
 * `tap({ method, path, args }, proceed)` stands in for each call, where `path` is what the handle was opened as.
 * Flushes are dropped: no test here cuts the power, and they would take most of the time.
 */
export const tappedDisk = (tap = (_, proceed) => proceed()) => {
  const originals = new WeakMap()
  const wrap = (handle, path) => {
    const call = (method, args) => {
      if (method === "flush" || method === "flushVolume") return undefined
      const result = tap({ method, path, args }, () => handle[method](...args.map((arg) => originals.get(arg) ?? arg)))
      return GIVES_HANDLE.has(method) ? wrap(result, `${path}/${args[0]}`) : result
    }
    const proxy = new Proxy(
      {},
      {
        get:
          (_, method) =>
          (...args) =>
            call(method, args),
      },
    )
    originals.set(proxy, handle)
    return proxy
  }
  return new Proxy(defaultDisk, {
    get: (disk, key) =>
      key === "open" ? (path) => wrap(disk.open(path), path) : (disk[key]?.bind?.(disk) ?? disk[key]),
  })
}

/** A disk on which nothing changes after so many changes, not even to clean up: as if the process were killed. */
export const dyingDisk = (changes) => {
  const life = { left: changes, died: false }
  const disk = tappedDisk(({ method }, proceed) => {
    life.died ||= CHANGES.has(method) && life.left-- <= 0
    if (life.died && CHANGES.has(method)) throw new Stopped()
    return proceed()
  })
  return { disk, life }
}
