import type { Attributes } from "../../../core/sync/action.ts"
import { SET_ID } from "../../../core/sync/planner/attributes.ts"
import type { Handle, Stat } from "../../disk/disk.ts"
import { succeeds, UNSUPPORTED } from "../../disk/errors.ts"
import { Trouble } from "./problems.ts"

const REFUSED = [...UNSUPPORTED, "EACCES"]
const ADVICE = { owner: "--no-owner leaves owners alone", mode: "--no-perms leaves modes alone" }

/** Hears that an owner or a mode was refused. */
export type OnRefusal = (what: keyof typeof ADVICE) => void

export const failOnRefusal: OnRefusal = (what) => {
  throw new Trouble(`its ${what} may not be changed; ${ADVICE[what]}`)
}

export const refusalNotice = (what: keyof typeof ADVICE): string =>
  `the destination refused the ${what} of some new entries; ${ADVICE[what]}`

const setXattr = (handle: Handle, name: string, value: string | null = null): void => {
  if (succeeds(["ENOTSUP", "EOPNOTSUPP"], () => handle.setXattr(name, value))) return
  throw new Trouble(`this disk cannot hold its extended attribute ${name}; leave out -X`)
}

const setXattrs = (handle: Handle, present: Stat, xattrs: NonNullable<Attributes["xattrs"]>): void => {
  // Only who may write to an entry may set its attributes. An ACL goes on last, since it sets the mode.
  const names = Object.keys(xattrs)
  const plain = names.filter((name) => !name.startsWith("system."))
  const lends = plain.length > 0 && present.kind !== "symlink" && (present.mode & 0o200) === 0
  const { mode } = lends ? handle.stat() : present
  if (lends) handle.chmod(mode | 0o200)
  try {
    for (const name of plain) setXattr(handle, name, xattrs[name])
  } finally {
    if (lends) handle.chmod(mode)
  }
  for (const name of names) if (name.startsWith("system.")) setXattr(handle, name, xattrs[name])
}

/** Gives an entry its attributes. It gets a `Handle`, so it could not harm a file's bytes if it tried. */
export const giveAttributes = (handle: Handle, present: Stat, attributes: Attributes, refused: OnRefusal): void => {
  const { uid = present.uid, gid = present.gid, time, xattrs } = attributes
  let { mode } = attributes
  const chowns = uid !== present.uid || gid !== present.gid
  // chown clears setuid and capabilities, so it goes first.
  if (chowns && !succeeds(REFUSED, () => handle.chown(uid, gid))) {
    refused("owner")
    if (mode !== undefined && present.kind === "file") mode &= ~SET_ID
  }
  if (xattrs) setXattrs(handle, present, xattrs)
  const wanted = present.kind === "symlink" || (mode === present.mode && !chowns && !xattrs) ? undefined : mode
  if (wanted !== undefined && !succeeds(REFUSED, () => handle.chmod(wanted))) refused("mode")
  if (time) handle.touch(time)
}
