// A shelf is a folder that holds the runs of one destination: in the state folder, or inside the destination.
import { createHash, randomUUID } from "node:crypto"
import { UNDO_FOLDER } from "../../../core/sync/own-names.ts"
import { textToBytes } from "../../../core/text/bytes.ts"
import { closing, type Disk, type Folder } from "../../disk/disk.ts"
import { ABSENT, succeeds, UNSUPPORTED, unless } from "../../disk/errors.ts"
import { flushEntry } from "../jobs/flush.ts"
import { orElse } from "../jobs/problems.ts"
import type { Place } from "../jobs/workspace.ts"
import { type Location, makeFolders, resolve } from "./locate.ts"

const isOurs = (disk: Disk, folder: Folder): boolean => folder.stat().uid === disk.account().uid

/** The state folder's real path, if it can be used. Under `sudo` with the user's HOME it cannot. */
export const findStateFolder = (disk: Disk, path: string, make: boolean): string | undefined =>
  orElse(
    () => {
      const { real, missing } = resolve(disk, path)
      if (!closing(disk.open(real), (folder) => isOurs(disk, folder))) return undefined
      if (missing.length === 0) return real
      if (make) unless(["EEXIST"], () => makeFolders(disk, path, 0o700, 0o700, true))
      return make ? disk.realPath(path) : undefined
    },
    () => undefined,
  )

/** The trial renames a name that does not exist, so it changes nothing: mounts are compared before names are. */
const canRenameBetween = (disk: Disk, a: string, b: string): boolean =>
  closing(disk.open(a), (from) =>
    closing(disk.open(b), (to) => {
      const name = randomUUID()
      const trial = (): unknown => unless(["ENOENT"], () => from.replace(name, to, name))
      return from.stat().device === to.stat().device && succeeds(["EXDEV", "EROFS", "EACCES"], trial)
    }),
  )

export const shelfInside = ({ base }: Location): Place => ({ base, path: UNDO_FOLDER })

/** Nothing, if things could not be renamed into it. */
export const shelfOutside = (disk: Disk, state: string | undefined, { path, nearest }: Location): Place | undefined => {
  if (state === undefined || !canRenameBetween(disk, state, nearest)) return undefined
  const hash = createHash("sha256").update(textToBytes(path)).digest("hex").slice(0, 32)
  return { base: { folder: state }, path: `undo-${hash}` }
}

/** Makes or removes a shelf, and leaves the folder that holds it with the mode and the time that it had. */
const unnoticed = (disk: Disk, { base }: Place, change: (holder: Folder) => void): void =>
  closing(disk.open(base.folder), (holder) => {
    const { mode, time } = holder.stat()
    const lends = (mode & 0o200) === 0 && isOurs(disk, holder)
    if (lends) holder.chmod(mode | 0o200)
    try {
      change(holder)
      unless([...UNSUPPORTED, "EACCES"], () => holder.touch(time))
    } finally {
      if (lends) holder.chmod(mode)
    }
  })

/** Opens a shelf. One that belongs to another user is not trusted, since undo does what its journals say. */
export const openShelf = (disk: Disk, { base, path }: Place, hasOwners: boolean): Folder | undefined => {
  const shelf = unless([...ABSENT, "EACCES"], () => closing(disk.open(base.folder), (holder) => holder.enter(path)))
  if (!shelf || !hasOwners || isOurs(disk, shelf)) return shelf
  shelf.close()
  return undefined
}

export const makeShelf = (disk: Disk, shelf: Place, flush: boolean): void => {
  unnoticed(disk, shelf, (holder) => {
    if (!succeeds(["EEXIST"], () => holder.mkdir(shelf.path, 0o700))) throw new Error(`${shelf.path} is not yours`)
  })
  // Only now, so that the mode and the time that were put back are on the disk too.
  if (flush) closing(disk.open(shelf.base.folder), flushEntry)
}

export const removeShelf = (disk: Disk, shelf: Place): void =>
  unnoticed(disk, shelf, (holder) => unless(["ENOTEMPTY", "EEXIST", "ENOENT"], () => holder.rmdir(shelf.path)))
