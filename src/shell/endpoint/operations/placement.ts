// A new entry is made whole under a temporary name, and only then renamed.
import { linksDirectly, type Placement, type Refusal } from "../../../core/sync/schedule/step.ts"
import { holds } from "../../../core/sync/model/expected.ts"
import { earlierBase, type Name } from "../../disk/cursor.ts"
import { closing } from "../../disk/disk.ts"
import { ABSENT, succeeds, UNSUPPORTED, unless, worked } from "../../disk/errors.ts"
import { describeError } from "../../process/system-error.ts"
import { giveAttributes } from "./attributes.ts"
import { checkAttributes, isInDoubt } from "./check-attributes.ts"
import { duplicate } from "./duplicate.ts"
import { flushEntry, flushOpen } from "./flush.ts"
import { fillHoles } from "./output.ts"
import { changedInDestination, StepError } from "./problems.ts"
import { haveSameBytes } from "./reading.ts"
import { expectFound, type Filler, type Workspace } from "./workspace.ts"

type LinkStep = Extract<Placement, { kind: "link" }>

const areEqual = ({ thread }: Workspace, [a, aName]: Name, [b, bName]: Name, size: number): boolean =>
  closing(a.openFile(aName), (first) =>
    closing(b.openFile(bName), (second) => haveSameBytes(thread, first, second, size)),
  )

/** False if nothing is left to do: the link has its name, or is refused where the name holds a copy already. */
const makeLink = (space: Workspace, step: LinkStep, [folder, name]: Name): boolean => {
  const { earlier } = step
  const cursor = earlier
    ? space.cursor(`earlier ${earlier.folder}`, earlierBase(space.work.base, earlier.folder))
    : space.cursor("other")
  const leader = cursor.locate(step.to)
  const stat = leader[0].examine(leader[1])
  if (stat?.kind !== "file" || stat.size !== step.size || (earlier && !holds(earlier.seen, stat)))
    throw new StepError(`${step.to}${earlier ? ` in ${earlier.folder}` : ""}, which it is a link to, has changed`)
  const isDirect = linksDirectly(step)
  if (isDirect && worked(() => leader[0].link(leader[1], folder, name))) return false
  const temporary = space.temporaryFor(step)
  if (!isDirect && worked(() => leader[0].link(leader[1], folder, temporary))) return true
  const { found } = step
  const isAlike = found?.kind === "file" && found.size === stat.size && found.mode === stat.mode
  const isCopied = isAlike && areEqual(space, leader, [folder, name], stat.size)
  space.noteRefusals(step, ["link"], { isUndone: isCopied })
  if (!isCopied) duplicate(space, step, leader, [folder, isDirect ? name : temporary])
  return !isCopied && !isDirect
}

/** False if there turns out to be nothing to put in place. */
const makeTemporary = (space: Workspace, step: Placement, [folder, name]: Name, fill: Filler): boolean => {
  if (step.kind === "restore") return true
  if (step.kind === "link") return makeLink(space, step, [folder, name])
  const temporary = space.temporaryFor(step)
  let refused: ReadonlyArray<Refusal> = []
  if (step.kind === "copy") {
    fill(step, folder, temporary, (file) => {
      if (step.fillsHoles && space.seeks(step.path)) fillHoles(space.thread, file)
      refused = giveAttributes(file, file.stat(), step.attributes, "new")
      if (space.flushesEach(step.path)) flushOpen(file)
    })
  } else {
    folder.symlink(temporary, step.target)
    refused = closing(folder.hold(temporary), (link) => giveAttributes(link, link.stat(), step.attributes, "new"))
  }
  if (isInDoubt(space, step, refused)) {
    closing(folder.hold(temporary), (entry) => checkAttributes(space, step, entry, refused))
  }
  return true
}

/** Removes the temporary file of a step that will not be completed. */
export const abandon = (space: Workspace, step: Placement): void =>
  unless(ABSENT, () => space.locate(step)[0].unlink(space.temporaryFor(step)))

const orAbandon = <A>(space: Workspace, step: Placement, half: () => A): A => {
  try {
    return half()
  } catch (error) {
    try {
      abandon(space, step)
    } catch {
      // The first error is the one to report. The next run clears the leftover.
    }
    throw error
  }
}

/**
 * Makes the entry under its temporary name. What it is to replace is kept for undo by a hard link, so that its name
 * is never empty. False if there turns out to be nothing for `complete` to do.
 */
export const prepare = (space: Workspace, step: Placement, fill: Filler): boolean =>
  orAbandon(space, step, () => {
    if (step.found?.kind === "folder") throw changedInDestination()
    const place = space.locate(step)
    if (!makeTemporary(space, step, place, fill)) return false
    const keep = step.found && space.store("keep", step.path)
    if (!keep) return true
    const [folder, name] = place
    expectFound(step, folder.examine(name))
    const linked = worked(() => folder.link(name, keep, String(step.id)))
    if (linked && space.flushesEach(step.path)) flushOpen(keep)
    return true
  })

/** Without hard links the name is empty between two renames. False if the old entry cannot be renamed to `aside`. */
const replaceInTwoSteps = ([origin, originName]: Name, [folder, name]: Name, [holder, aside]: Name): boolean => {
  if (!succeeds(["EXDEV"], () => folder.replace(name, holder, aside))) return false
  try {
    origin.move(originName, folder, name)
    return true
  } catch (error) {
    if (worked(() => holder.move(aside, folder, name))) throw error
    throw new StepError(`${describeError(error)}, and its name is left empty; run again, or undo`, { leftEmpty: true })
  }
}

const replace = (space: Workspace, step: Placement, [origin, originName]: Name, [folder, name]: Name): void => {
  // An old SFTP server, like Windows, refuses to rename over a name that is taken.
  const refusals = space.isKnownDisk(step.path) ? [] : [...UNSUPPORTED, "EEXIST", "EACCES", "EIO"]
  if (succeeds(refusals, () => origin.replace(originName, folder, name))) return
  const aside = space.spareFor(step)
  replaceInTwoSteps([origin, originName], [folder, name], [folder, aside])
  folder.unlink(aside)
}

const putInPlace = (space: Workspace, step: Placement, origin: Name, [folder, name]: Name): void => {
  if (!step.found) return origin[0].move(origin[1], folder, name)
  const keep = space.store("keep", step.path)
  const slot = String(step.id)
  const isKept = keep?.examine(slot) !== undefined
  const present = folder.examine(name)
  // For a second after a link is made, gocryptfs shows the size of the encrypted file.
  const hidesSize = isKept && !space.isKnownDisk(step.path) && present?.kind === "file" && step.found.kind === "file"
  // No call both checks and renames. What is written to the old file in between is still in the kept one.
  expectFound(step, hidesSize ? { ...present, size: step.found.size } : present)
  if (keep && !isKept) {
    if (replaceInTwoSteps(origin, [folder, name], [keep, slot])) return
    duplicate(space, step, [folder, name], [keep, slot])
  }
  replace(space, step, origin, [folder, name])
  // A rename between two links to one file does nothing at all.
  if (step.kind === "link") abandon(space, step)
}

/** Gives a prepared entry its real name. */
export const complete = (space: Workspace, step: Placement): void =>
  orAbandon(space, step, () => {
    const place = space.locate(step)
    const temporary: Name = [place[0], space.temporaryFor(step)]
    if (step.kind !== "restore") return putInPlace(space, step, temporary, place)
    const store = space.store("restore", step.path)
    if (!store) throw new StepError("there is no run to restore it from")
    const kept: Name = [store, String(step.slot)]
    if (succeeds(["EXDEV"], () => putInPlace(space, step, kept, place))) return
    duplicate(space, step, kept, temporary)
    putInPlace(space, step, temporary, place)
    if (space.work.flush !== "none") flushEntry(place[0])
    store.unlink(kept[1])
  })
