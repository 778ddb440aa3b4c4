// An undo folder holds the runs of one destination. It is in the state folder, or inside the destination.
import { randomUUID } from "node:crypto"
import { nameOf, parentOf } from "../../../core/sync/model/path.ts"
import { Cursor, type Place } from "../../disk/cursor.ts"
import { closing, type Disk, type OpenFolder } from "../../disk/disk.ts"
import { ABSENT, succeeds, unless, worked } from "../../disk/errors.ts"
import { flushEntry } from "../operations/flush.ts"
import { orElse } from "../operations/problems.ts"
import { keepingTimeAndMode } from "../operations/keep-folder.ts"
import { makeFolders, resolve } from "../root/locate.ts"

export const isOurs = (disk: Disk, folder: OpenFolder): boolean => folder.stat().uid === disk.account().uid

/** The state folder's real path, if it can be used. Under `sudo` with the user's HOME it cannot. */
export const findStateFolder = (disk: Disk, path: string | undefined, make: boolean): string | undefined =>
  orElse(
    () => {
      if (path === undefined) return undefined
      const { real, missing } = resolve(disk, path)
      if (!closing(disk.open(real), (folder) => isOurs(disk, folder))) return undefined
      if (missing.length === 0) return real
      if (make) unless(["EEXIST"], () => makeFolders(disk, path, 0o700, 0o700, true))
      return make ? disk.realPath(path) : undefined
    },
    () => undefined,
  )

/** It renames a name that does not exist, so it changes nothing: mounts are compared before names are. */
export const canRenameBetween = (disk: Disk, a: string, b: string): boolean =>
  closing(disk.open(a), (from) =>
    closing(disk.open(b), (to) => {
      const name = randomUUID()
      return (
        from.stat().device === to.stat().device && worked(() => unless(["ENOENT"], () => from.replace(name, to, name)))
      )
    }),
  )

export const inPlace = <A>(disk: Disk, { base, path }: Place, use: (folder: OpenFolder) => A): A =>
  closing(new Cursor(disk, base), (cursor) => use(cursor.folder(path)))

/**
 * The names in an undo folder, if there is one. One that belongs to another user is not trusted, since undo
 * does what its journals say.
 */
export const namesInUndoFolder = (
  disk: Disk,
  undoFolder: Place,
  hasOwners: boolean,
): ReadonlyArray<string> | undefined =>
  unless([...ABSENT, "EACCES"], () =>
    inPlace(disk, undoFolder, (folder) => (!hasOwners || isOurs(disk, folder) ? folder.list() : undefined)),
  )

const inHolder = (disk: Disk, { base, path }: Place, use: (holder: OpenFolder, name: string) => void): void =>
  inPlace(disk, { base, path: parentOf(path) }, (holder) => use(holder, nameOf(path)))

/** Does nothing if it is there already. */
export const makeUndoFolder = (disk: Disk, undoFolder: Place, hasOwners: boolean, flush: boolean): void => {
  if (namesInUndoFolder(disk, undoFolder, hasOwners)) return
  inHolder(disk, undoFolder, (holder, name) => {
    const isMade = keepingTimeAndMode(holder, () => succeeds(["EEXIST"], () => holder.mkdir(name, 0o700)))
    if (!isMade) throw new Error(`${undoFolder.path} is not yours`)
    // Only now, so that the mode and the time that were put back are on the disk too.
    if (flush) flushEntry(holder)
  })
}

/** Does nothing if it still holds something. */
export const removeUndoFolder = (disk: Disk, undoFolder: Place): void =>
  inHolder(disk, undoFolder, (holder, name) =>
    keepingTimeAndMode(holder, () => unless(["ENOTEMPTY", "EEXIST", "ENOENT"], () => holder.rmdir(name))),
  )
