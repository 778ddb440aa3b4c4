// A new entry is made whole under a temporary name, and only then renamed.
import type { CopyStep, Placement } from "../../../core/sync/step.ts"
import { closing, type Folder, type WritableFile } from "../../disk/disk.ts"
import { ABSENT, succeeds, UNSUPPORTED, unless } from "../../disk/errors.ts"
import { giveAttributes } from "./attributes.ts"
import { flushOpen } from "./flush.ts"
import { changedInDestination, Trouble } from "./problems.ts"
import { expectFound, type Workspace } from "./workspace.ts"

/** Makes a file of the given name with the bytes that a copy is to have, and hands it over while it is open. */
export type Filler = (step: CopyStep, folder: Folder, name: string, finish: (file: WritableFile) => void) => void

const makeTemporary = (space: Workspace, step: Placement, folder: Folder, fill: Filler): void => {
  const name = space.temporaryFor(step)
  switch (step.kind) {
    case "copy":
      return fill(step, folder, name, (file) => {
        giveAttributes(file, file.stat(), step.attributes, space.tolerating(step))
        if (space.work.flush === "each") flushOpen(file)
      })
    case "symlink":
      folder.symlink(name, step.target)
      return closing(folder.hold(name), (link) =>
        giveAttributes(link, link.stat(), step.attributes, space.tolerating(step)),
      )
    case "link": {
      const [holder, leader] = space.cursor("other").locate(step.to)
      const stat = holder.examine(leader)
      if (stat?.kind !== "file" || stat.size !== step.size)
        throw new Trouble(`${step.to}, which it is a link to, has changed`)
      return holder.link(leader, folder, name)
    }
    case "restore":
      return
  }
}

/** Removes the temporary file of a step that will not be completed. */
export const abandon = (space: Workspace, step: Placement): void =>
  unless(ABSENT, () => space.locate(step)[0].unlink(space.temporaryFor(step)))

const orAbandon = (space: Workspace, step: Placement, half: () => void): void => {
  try {
    half()
  } catch (error) {
    try {
      abandon(space, step)
    } catch {
      // The first error is the one to report. The next run clears the leftover.
    }
    throw error
  }
}

/** The first half. What the entry replaces is kept by a hard link, so that its name is never empty. */
export const prepare = (space: Workspace, step: Placement, fill: Filler): void =>
  orAbandon(space, step, () => {
    if (step.found?.kind === "folder") throw changedInDestination()
    const [folder, name] = space.locate(step)
    makeTemporary(space, step, folder, fill)
    const keep = step.found && space.store("keep")
    if (!keep) return
    expectFound(step, folder.examine(name))
    const linked = succeeds([...UNSUPPORTED, "EMLINK", "EACCES"], () => folder.link(name, keep, String(step.id)))
    if (linked && space.work.flush === "each") flushOpen(keep)
  })

/** The second half. */
export const complete = (space: Workspace, step: Placement): void =>
  orAbandon(space, step, () => {
    const [folder, name] = space.locate(step)
    const origin = step.kind === "restore" ? space.store("restore") : folder
    const originName = step.kind === "restore" ? String(step.slot) : space.temporaryFor(step)
    if (!origin) throw new Trouble("there is no run to restore it from")
    if (!step.found) return origin.move(originName, folder, name)

    // No call both checks and renames. What is written to the old file in between is still in the kept one.
    expectFound(step, folder.examine(name))
    const keep = space.store("keep")
    const slot = String(step.id)
    if (!keep || keep.examine(slot)) {
      origin.replace(originName, folder, name)
      // A rename between two links to one file does nothing at all.
      return step.kind === "link" ? abandon(space, step) : undefined
    }
    // Without hard links the name is empty between two renames. The journal covers that moment.
    folder.replace(name, keep, slot)
    try {
      origin.move(originName, folder, name)
    } catch (error) {
      keep.move(slot, folder, name)
      throw error
    }
  })
