import { type Stats, statSync } from "node:fs"
import { dirname } from "node:path"
import { ifThere } from "./files.ts"

/** The path's own facts or, if it is yet to be made, those of the folder it will be made in. */
const nearest = (path: string): Stats =>
  dirname(path) === path ? statSync(path) : (ifThere(() => statSync(path)) ?? nearest(dirname(path)))

/** Under `sudo -s`, root keeps the user's HOME. It writes there as that user, who would otherwise be locked out. */
export const asOwnerOf = <A>(path: string, calls: () => A): A => {
  const { geteuid, getegid, seteuid, setegid } = process
  if (geteuid?.() !== 0 || !getegid || !seteuid || !setegid) return calls()
  const { uid, gid } = nearest(path)
  if (uid === 0) return calls()
  const ownGroup = getegid()
  setegid(gid)
  seteuid(uid)
  try {
    return calls()
  } finally {
    seteuid(0)
    setegid(ownGroup)
  }
}
