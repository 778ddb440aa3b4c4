// Finds, from the state folder, the destinations that have undo data.
import { closing, type Disk, type OpenFolder } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import type { KnownDestination } from "../interface/endpoint.ts"
import { DiskNotes } from "../root/disk-notes.ts"
import { readJson } from "../root/small-files.ts"
import { JOURNAL } from "./run-files.ts"
import { findBeside, isMark } from "./state-undo-folders.ts"
import { findStateFolder } from "./undo-folder.ts"

/** An undo folder's name is a hash, so the path comes from the newest journal in it. */
const destinationOf = (disk: Disk, undoFolder: OpenFolder): string | undefined => {
  const names = undoFolder.list()
  for (const name of names.toSorted().reverse()) {
    const { destination } = attempted(() => closing(undoFolder.enter(name), (run) => readJson(run, JOURNAL))) ?? {}
    if (typeof destination === "string") return findBeside(disk, destination, names.find(isMark)) ?? destination
  }
  return undefined
}

export const knownDestinations = (disk: Disk, stateFolder: string | undefined): ReadonlyArray<KnownDestination> => {
  const state = findStateFolder(disk, stateFolder, false)
  if (state === undefined) return []
  const outside = closing(disk.open(state), (folder) =>
    folder
      .list()
      .filter((name) => name.startsWith("undo-"))
      .flatMap((name) => attempted(() => closing(folder.enter(name), (each) => destinationOf(disk, each))) ?? []),
  )
  const inside = new Set(new DiskNotes(disk, state).withRunsInside())
  return [...new Set([...outside, ...inside])].sort().map((path) => ({ path, keepsInside: inside.has(path) }))
}
