import type { SyncOptions } from "../options.ts"
import type { Survey } from "../survey.ts"
import { SECOND } from "../time.ts"

/** What a person should know about the disks, said once. */
export const diskNotices = ({ traits, sourceTraits }: Survey, { xattrs }: SyncOptions): ReadonlyArray<string> => {
  const times = `times are compared to ${traits.resolution / SECOND} s`
  const subject = traits.assumed
    ? `the destination does not tell its type, and is assumed to be ${traits.name}`
    : `the destination is ${traits.name}`
  return [
    !traits.posix && `${subject}: it keeps no modes, owners or links, and ${times}`,
    traits.posix && traits.assumed && `${subject}: ${times}`,
    xattrs &&
      traits.posix &&
      !(traits.xattrs && sourceTraits.xattrs) &&
      "extended attributes are not copied: that needs Linux and the koffi package, on both sides",
  ].filter((notice) => notice !== false)
}
