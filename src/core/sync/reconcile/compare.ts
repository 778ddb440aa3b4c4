// Whether two files have the same bytes: by their sizes and times where those settle it, and else by asking.
import type { File, Unreadable } from "../model/entry.ts"
import { compareTimes, mayBeCutFrom } from "../model/time.ts"
import { differences } from "./attributes.ts"
import type { Context } from "./context.ts"

/** Nothing, if only the bytes can tell. `age` is positive if the source is newer. */
const quickCheck = (source: File, present: File, age: number, { options, traits }: Context): boolean | undefined => {
  if (source.size !== present.size) return false
  if (options.checksum) return undefined
  if (options.sizeOnly || options.ignoreTimes) return options.sizeOnly === true
  // All times beyond the disk's range become one, which then tells nothing.
  if (!traits.times || source.time[0] < traits.earliest || source.time[0] > traits.latest) return undefined
  if (age === 0 || options.asRsync) return age === 0
  return age < 0 || mayBeCutFrom(present.time, source.time) ? undefined : false
}

export const compareFiles = (
  path: string,
  source: File,
  present: File,
  age: number,
  context: Context,
): boolean | Unreadable => {
  const { written, options, questioner } = context
  const guess = quickCheck(source, present, age, context)
  const isInDoubt = guess === undefined || (guess && written?.has(path) && !options.sizeOnly)
  return isInDoubt ? questioner.equal(path, source.size) : guess
}

/** On a disk that takes no times, a log that grew while it was copied leaves a newer copy with nothing of its own. */
export const isEarlierPart = (path: string, source: File, present: File, { traits, questioner }: Context): boolean =>
  !traits.times && present.size < source.size && questioner.equal(path, present.size) === true

export interface EarlierFile {
  readonly folder: string
  readonly file: File
}

/** The first earlier copy of the file that is just what a new copy would be, so that a hard link to it will do. */
export const findEarlier = (path: string, source: File, context: Context): EarlierFile | undefined => {
  const { earlier, traits, precision, questioner } = context
  if (!earlier || !traits.hardLinks) return undefined
  for (const [folder, tree] of earlier) {
    const file = tree.at(path)
    if (file?.kind !== "file" || Object.values(differences(path, source, file, context)).some(Boolean)) continue
    const isSame = quickCheck(source, file, compareTimes(source.time, file.time, precision), context)
    if (isSame === false) continue
    const [ours, theirs] = isSame
      ? ["", ""]
      : [questioner.digest("source", path, file.size), questioner.digest("destination", path, file.size, folder)]
    if (ours !== undefined && ours === theirs) return { folder, file }
  }
  return undefined
}
