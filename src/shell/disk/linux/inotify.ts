// inotify by hand, since Node's `fs.watch` tells neither of lost events nor that a writer has closed its file.
import fs from "node:fs"
import { joinPath, ROOT } from "../../../core/sync/model/path.ts"
import type { PathEvent, SourceEvent } from "../../../core/sync/watch/events.ts"
import { bytesToText } from "../../../core/text/bytes.ts"
import { unless, worked } from "../errors.ts"
import { type FolderEvents, type OnEvents, UNWATCHABLE } from "../folder-events.ts"
import { CONSTANTS, INOTIFY as IN } from "./abi.ts"
import { cString, type Libc } from "./libc.ts"

const DETACHED = IN.IN_DELETE_SELF | IN.IN_MOVE_SELF
const CAME = IN.IN_CREATE | IN.IN_MOVED_TO
const WENT = IN.IN_DELETE | IN.IN_MOVED_FROM
const CHANGES = CAME | WENT | IN.IN_MODIFY | IN.IN_CLOSE_WRITE | IN.IN_ATTRIB
const MASK = CHANGES | DETACHED | IN.IN_ONLYDIR | IN.IN_DONT_FOLLOW | IN.IN_EXCL_UNLINK
/** `struct inotify_event`: the watch, the mask, a cookie, and the length of the name that follows. */
const HEADER_BYTES = 16
/** A watch follows its folder. After a rename, or through a bind mount, more than one path may lead there. */
const PATHS_A_WATCH = 3

const kindOf = (mask: number): PathEvent["kind"] => {
  if (mask & WENT) return "removed"
  if (mask & IN.IN_ISDIR) return mask & CAME ? "tree" : "changed"
  return mask & (IN.IN_CLOSE_WRITE | IN.IN_MOVED_TO) ? "written" : mask & IN.IN_MODIFY ? "writing" : "changed"
}

export class Inotify implements FolderEvents {
  readonly isReliable = true
  readonly #libc: Libc
  readonly #root: string
  readonly #fd: number
  readonly #paths = new Map<number, ReadonlyArray<string>>()
  #isClosed = false

  constructor(libc: Libc, root: string, onEvents: OnEvents) {
    this.#libc = libc
    this.#root = root
    this.#fd = libc.inotify_init1(CONSTANTS.O_CLOEXEC)
    const buffer = Buffer.allocUnsafeSlow(256 << 10)
    // Node cannot poll such a descriptor, so one of its threads waits in `read`.
    const readOn = (): void =>
      fs.read(this.#fd, buffer, 0, buffer.length, null, (error, length) => {
        if (this.#isClosed) return fs.closeSync(this.#fd)
        onEvents(error ? [{ kind: "overflow" }] : this.#parse(buffer.subarray(0, length)))
        readOn()
      })
    readOn()
    process.on("exit", this.close)
  }

  add(folder: string): void {
    const path = cString(folder === ROOT ? this.#root : `${this.#root}/${folder}`)
    const watch = unless(UNWATCHABLE, () => this.#libc.inotify_add_watch(this.#fd, path, MASK))
    if (watch === undefined) return
    const others = this.#paths.get(watch)?.filter((each) => each !== folder) ?? []
    this.#paths.set(watch, [folder, ...others].slice(0, PATHS_A_WATCH))
  }

  /** Removing a watch makes an event, which ends the `read`. Until then the process could not exit. */
  readonly close = (): void => {
    if (this.#isClosed) return
    this.#isClosed = true
    process.off("exit", this.close)
    const remove = (watch: number): boolean => worked(() => this.#libc.inotify_rm_watch(this.#fd, watch))
    if (![...this.#paths.keys()].some(remove)) worked(() => remove(this.#libc.inotify_add_watch(this.#fd, "/", MASK)))
  }

  #parse(bytes: Buffer): ReadonlyArray<SourceEvent> {
    const events: SourceEvent[] = []
    for (let [at, end] = [0, 0]; at < bytes.length; at = end) {
      const [watch, mask] = [bytes.readInt32LE(at), bytes.readUInt32LE(at + 4)]
      const start = at + HEADER_BYTES
      end = start + bytes.readUInt32LE(at + 12)
      const folders = this.#paths.get(watch) ?? []
      if (mask & IN.IN_Q_OVERFLOW) events.push({ kind: "overflow" })
      if (mask & IN.IN_UNMOUNT || (mask & DETACHED && folders.includes(ROOT))) events.push({ kind: "detached" })
      if (mask & IN.IN_IGNORED) this.#paths.delete(watch)
      if (!(mask & CHANGES)) continue
      const name = end > start ? bytesToText(bytes.subarray(start, bytes.indexOf(0, start))) : undefined
      for (const folder of folders) events.push({ kind: kindOf(mask), path: name ? joinPath(folder, name) : folder })
    }
    return events
  }
}
