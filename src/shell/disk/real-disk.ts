import { loadKoffi } from "../process/koffi.ts"
import type { Disk } from "./disk.ts"
import type { FolderEvents, OnEvents } from "./folder-events.ts"
import { linuxDisk } from "./linux/disk.ts"
import { Inotify } from "./linux/inotify.ts"
import { bindLibc, type Koffi } from "./linux/libc.ts"
import { portableDisk } from "./portable/disk.ts"
import { portableEvents } from "./portable/events.ts"

/** Nothing, where the Linux way cannot serve. `home` is a folder inside the package. */
const withKoffi = <A>(home: string, use: (koffi: Koffi) => A): A | undefined => {
  const isChecked = process.platform === "linux" && (process.arch === "x64" || process.arch === "arm64")
  try {
    return isChecked && process.env.HYLA_DISK !== "portable" ? use(loadKoffi(home) as Koffi) : undefined
  } catch {
    return undefined
  }
}

export const realDisk = (home: string): Disk => withKoffi(home, linuxDisk) ?? portableDisk

export const realEvents = (home: string): ((root: string, onEvents: OnEvents) => FolderEvents) => {
  const libc = withKoffi(home, bindLibc)
  return libc ? (root, onEvents) => new Inotify(libc, root, onEvents) : portableEvents
}
