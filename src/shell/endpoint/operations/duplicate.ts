// A rename cannot cross from one encrypted folder, subvolume or project quota to another, even on one disk, and a
// disk may refuse a hard link. The plainer way behind both is a copy.
import { isHiddenTarget } from "../../../core/sync/model/entry.ts"
import { holds, expectedOf } from "../../../core/sync/model/expected.ts"
import type { Step } from "../../../core/sync/schedule/step.ts"
import type { Name } from "../../disk/cursor.ts"
import { closing, type Handle, type Stat } from "../../disk/disk.ts"
import { attempted, succeeds, worked } from "../../disk/errors.ts"
import { giveAttributes } from "./attributes.ts"
import { flushEntry, flushOpen } from "./flush.ts"
import { clone, copyBytes } from "./local-copy.ts"
import { changedInDestination, StepError } from "./problems.ts"
import type { Workspace } from "./workspace.ts"

const LOST_OWNER = "some files of other users could not be renamed, so they were copied, and the copies belong to you"

const makeCopy = (space: Workspace, step: Step, [from, name]: Name, [to, newName]: Name): Stat => {
  const stat = from.examine(name)
  if (!stat) throw changedInDestination()
  const takeAfter = (original: Handle, copy: Handle): void => {
    const { mode, uid, gid, time } = stat
    const attributes = { mode, uid, gid, time, xattrs: attempted(() => original.xattrs()) }
    const refused = giveAttributes(copy, copy.stat(), attributes, "new")
    if (refused.includes("owner")) space.notices.push({ id: step.id, kind: "notice", cause: LOST_OWNER })
    else space.noteRefusals(step, refused)
  }
  if (stat.kind === "file" && from.canRead(name)) {
    closing(from.openFile(name), (original) =>
      space.create(step.path, to, newName, (copy) => {
        if (!clone(original, stat, copy)) copyBytes(space, original, stat, copy)
        takeAfter(original, copy.file)
        if (space.work.flush !== "none") flushOpen(copy.file)
      }),
    )
  } else if (stat.kind === "symlink" && !isHiddenTarget(stat.target)) {
    to.symlink(newName, stat.target)
    closing(from.hold(name), (original) => closing(to.hold(newName), (copy) => takeAfter(original, copy)))
  } else throw new StepError("it can be neither renamed nor copied, so undo cannot keep it; add --no-undo")
  return stat
}

/** Makes a file or a symlink like another, with all its attributes. The new name must be free, and is whole or absent. */
export const duplicate = (space: Workspace, step: Step, original: Name, [to, newName]: Name): void => {
  const temporary = space.spareFor(step)
  try {
    const stat = makeCopy(space, step, original, [to, temporary])
    if (!holds(expectedOf(stat), original[0].examine(original[1]))) throw changedInDestination()
    to.move(temporary, to, newName)
  } catch (error) {
    worked(() => to.unlink(temporary))
    throw error
  }
  if (space.work.flush !== "none") flushEntry(to)
}

/** Gives an entry another name, which must be free, wherever on the destination's disks that is. */
export const moveAnywhere = (space: Workspace, step: Step, [from, name]: Name, [to, newName]: Name): void => {
  if (succeeds(["EXDEV"], () => from.move(name, to, newName))) return
  duplicate(space, step, [from, name], [to, newName])
  from.unlink(name)
}
