// The names that hyla itself puts into a destination.

/** Holds what undo needs, when the state folder is on another disk. */
export const UNDO_FOLDER = ".hyla-undo"

/** A file on its way to its real name. Short, so that it fits beside a name of 255 bytes. */
export const temporaryName = (sixteenHexDigits: string): string => `.hyla-${sixteenHexDigits}.tmp`

/** The same for a large file from another machine, which the next run can resume. */
export const partName = (sixteenHexDigits: string): string => `.hyla-${sixteenHexDigits}.part`

/** The folder in which a disk is tried. */
export const trialName = (sixteenHexDigits: string): string => `.hyla-${sixteenHexDigits}.trial`

/** A folder that is never synced or deleted. In any case, since some disks fold it. */
export const isReserved = (name: string): boolean => name[0] === "." && /^\.hyla-(undo|[\da-f]{16}\.trial)$/i.test(name)

export const isLeftover = (name: string): boolean => name[0] === "." && /^\.hyla-[\da-f]{16}\.(tmp|part)$/.test(name)

export const isPart = (path: string): boolean => path.endsWith(".part")

/** How a file that a run keeps is asked for, wherever it really is. No path of a plan has this form. */
export const keptPath = (run: number, slot: number): string => `${UNDO_FOLDER}/${run}/${slot}`

/** The run, if it is such a path. */
export const runOfKeptPath = (path: string): number | undefined => {
  const [, run] = (path[0] === "." && /^\.hyla-undo\/(\d+)\/\d+$/.exec(path)) || []
  return run === undefined ? undefined : Number(run)
}
