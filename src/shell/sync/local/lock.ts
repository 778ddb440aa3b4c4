// The lock is flock(2) on the destination itself. It needs no file, binds every user, and dies with its process.
import type { Disk, Folder } from "../../disk/disk.ts"
import { prefixesOf } from "./locate.ts"

export class Lock {
  readonly #disk: Disk
  readonly #held = new Map<string, Folder>()

  constructor(disk: Disk) {
    this.#disk = disk
  }

  /**
   * Locks the root, as far as `existing` reaches towards it. The folders above get a shared lock, so that a run on
   * a folder and a run on one inside it keep each other out. False if another run is in the way.
   */
  take(root: string, existing: string): boolean {
    return prefixesOf(existing).every((path) => {
      if (this.#held.has(path)) return true
      const folder = this.#disk.open(path)
      this.#held.set(path, folder)
      return folder.lock(path === root ? "exclusive" : "shared")
    })
  }

  release(): void {
    for (const folder of this.#held.values()) folder.close()
    this.#held.clear()
  }
}
