import type { Attributes } from "../../../core/sync/plan/action.ts"
import type { Xattrs } from "../../../core/sync/model/entry.ts"
import { isAcl, SET_ID } from "../../../core/sync/reconcile/attributes.ts"
import type { Refusal } from "../../../core/sync/schedule/step.ts"
import type { Handle, Stat } from "../../disk/disk.ts"
import { attempted, succeeds, worked } from "../../disk/errors.ts"
import { StepError } from "./problems.ts"

/** Said once for a whole run. */
export const REFUSAL_NOTICES: Readonly<Record<Refusal, string>> = {
  owner: "the destination refused some owners or groups; --no-owner or --no-group leaves them alone",
  mode: "the destination refused some modes; --no-perms leaves them alone",
  time: "the destination refused some times; such files are compared by their bytes, and -O leaves folders alone",
  link: "the destination refused some hard links, so those names are separate copies; --no-hard-links asks for that",
}

const setXattr = (handle: Handle, name: string, value: string | null = null): void => {
  if (succeeds(["ENOTSUP", "EOPNOTSUPP"], () => handle.setXattr(name, value))) return
  throw new StepError(`this disk cannot hold its extended attribute ${name}; leave out -X`)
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

/** Whether the new mode takes something from the group or from others. */
const isMorePrivate = (mode: number, present: Stat): boolean =>
  (present.mode & ~mode & (present.kind === "file" ? 0o077 | SET_ID : 0o077)) !== 0

/**
 * Gives an entry its attributes, and returns those that the disk refused. It gets a `Handle`, so it could not harm a
 * file's bytes if it tried. Failing to make an `existing` entry more private is an error: its owner counts on that.
 */
export const giveAttributes = (
  handle: Handle,
  present: Stat,
  attributes: Attributes,
  age: "new" | "existing",
): ReadonlyArray<Refusal> => {
  const { uid = present.uid, gid = present.gid, time, xattrs } = attributes
  const refused: Refusal[] = []
  let { mode } = attributes
  const chowns = uid !== present.uid || gid !== present.gid
  // chown clears setuid and capabilities, so it goes first.
  if (chowns && !worked(() => handle.chown(uid, gid))) {
    refused.push("owner")
    // A group that we belong to can be given where the owner cannot.
    if (uid !== present.uid && gid !== present.gid) worked(() => handle.chown(present.uid, gid))
    if (mode !== undefined && present.kind === "file") mode &= ~SET_ID
  }
  if (xattrs) setXattrs(handle, present, xattrs)
  const wanted = present.kind === "symlink" || (mode === present.mode && !chowns && !xattrs) ? undefined : mode
  if (wanted !== undefined && !worked(() => handle.chmod(wanted))) {
    if (age === "existing" && isMorePrivate(wanted, present)) {
      throw new StepError(
        "its mode may not be changed, so it is less private than the source; --no-perms leaves modes alone",
      )
    }
    refused.push("mode")
  }
  if (time && !worked(() => handle.touch(time))) refused.push("time")
  return refused
}

/** The extended attributes that an entry's owner could give it again: its ACLs, and those of `user`. */
export const ownXattrsOf = (handle: Handle): Xattrs | undefined => {
  const own = Object.entries(attempted(() => handle.xattrs()) ?? {}).filter(
    ([name]) => isAcl(name) || name.startsWith("user."),
  )
  return own.length > 0 ? Object.fromEntries(own) : undefined
}
