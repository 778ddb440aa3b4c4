import type { Attributes } from "../plan/action.ts"
import type { Copyable, Examined, Xattrs } from "../model/entry.ts"
import { ROOT } from "../model/path.ts"
import { clampTime, compareTimes } from "../model/time.ts"
import { isLikeFat } from "../model/traits.ts"
import type { Context } from "./context.ts"
import { DEFAULT_ACL, inheritedMode } from "./inheritance.ts"

export const SET_ID = 0o6000
export const CAPABILITIES = "security.capability"
const ACCESS_ACL = "system.posix_acl_access"

export const isAcl = (name: string): boolean => name === ACCESS_ACL || name === DEFAULT_ACL

/** The source's owner and group, each where it may be given to an entry that `holder` owns. */
const permittedOwner = (
  source: Pick<Copyable, "uid" | "gid">,
  holder: number,
  { options, traits, account, owner }: Context,
): Attributes => {
  if (!options.owner || !traits.owners) return {}
  const gid = owner?.gid ?? (options.noGroup ? undefined : source.gid)
  if (account.uid === 0) return { uid: owner?.uid ?? (options.noUser ? undefined : source.uid), gid }
  return holder === account.uid && gid !== undefined && account.groups.includes(gid) ? { gid } : {}
}

/** The mode that an entry is to have, in place of `present`'s if there is that. */
const wantedMode = (path: string, source: Copyable, present: Examined | undefined, context: Context): number => {
  const { options, sourceTraits, account, chmod } = context
  // The modes that FAT shows come from the mount, and say nothing about the file.
  const shown = sourceTraits.modes || source.kind === "folder" ? source.mode : 0o666
  const mode = chmod ? chmod(shown, source.kind === "folder") : shown
  if (keepsModes(context)) return mode
  if (!present && options.asRsync) return inheritedMode(path, mode, source.kind === "folder", context)
  if (!present) return mode & 0o777 & ~account.umask
  if (!options.executability || source.kind !== "file") return present.mode
  if ((mode & 0o111) === 0) return present.mode & ~0o111
  return (present.mode & 0o111) === 0 ? present.mode | ((present.mode & 0o444) >> 2) : present.mode
}

const keepsModes = ({ options, sourceTraits, chmod }: Context): boolean =>
  options.perms && (sourceTraits.modes || chmod !== undefined)

/**
 * Setuid and setgid survive on a file only if its owner and group do. Where they do, the owner goes along with the
 * mode, so that neither an inherited group nor a vetoed `chown` can leave them on somebody else's file.
 */
const safeMode = (mode: number, source: Copyable, uid: number, gid: number): Attributes => {
  if (source.kind !== "file" || (mode & SET_ID) === 0) return { mode }
  return uid === source.uid && gid === source.gid ? { mode, uid, gid } : { mode: mode & ~SET_ID }
}

/** What turns one set of extended attributes into another. Nothing, if they are the same. */
export const xattrsPatch = (from: Xattrs = {}, to: Xattrs = {}): Attributes["xattrs"] => {
  const differing = Object.keys({ ...from, ...to }).filter((name) => from[name] !== to[name])
  return differing.length === 0 ? undefined : Object.fromEntries(differing.map((name) => [name, to[name] ?? null]))
}

const wantedXattrs = (source: Copyable, present: Xattrs | undefined, context: Context): Attributes["xattrs"] => {
  if (!context.options.xattrs || !context.traits.xattrs || !context.sourceTraits.xattrs) return undefined
  // Setting an ACL sets the mode.
  const { perms, onlyXattrs, asRsync } = context.options
  const isWanted = (name: string): boolean =>
    isAcl(name)
      ? perms && source.kind !== "symlink" && onlyXattrs !== "others"
      : (context.account.uid === 0 || name.startsWith("user.")) &&
        onlyXattrs !== "acls" &&
        !(asRsync && name.startsWith("user.rsync.%"))
  const wanted = (xattrs: Xattrs = {}): Xattrs =>
    Object.fromEntries(Object.entries(xattrs).filter(([name]) => isWanted(name)))
  return xattrsPatch(wanted(present), wanted(source.xattrs))
}

/** chown takes a file's capabilities away. */
const afterChown = ({ kind, xattrs }: Examined): Xattrs | undefined =>
  kind === "file" && xattrs?.[CAPABILITIES] !== undefined ? { ...xattrs, [CAPABILITIES]: "" } : xattrs

/** The ACLs that a new entry may inherit from its folder, and must lose unless the source has them. */
const inheritable = ({ kind }: Copyable): Xattrs => ({
  [ACCESS_ACL]: "",
  ...(kind === "folder" && { [DEFAULT_ACL]: "" }),
})

const timeFor = ({ kind, time }: Copyable, { traits, options, precision }: Context): Attributes["time"] => {
  const isOmitted =
    options.noTimes || (kind === "folder" ? options.omitDirTimes : kind === "symlink" && options.omitLinkTimes)
  return traits.times && !isOmitted ? clampTime(time, precision) : undefined
}

/** The attributes of a new entry, which takes the place of `replaced` if there is one. */
export const attributesOfNew = (
  path: string,
  source: Copyable,
  replaced: Examined | undefined,
  context: Context,
): Attributes => {
  const { options, traits, sourceTraits, account } = context
  if (source.kind === "symlink" && !traits.symlinkAttributes) return {}
  // The owners that FAT shows come from the mount too.
  const { uid, gid } = permittedOwner(sourceTraits.owners ? source : (replaced ?? account), account.uid, context)
  const mode = wantedMode(path, source, replaced, context)
  const hasMode = traits.modes && source.kind !== "symlink"
  const safe = hasMode ? safeMode(mode, source, uid ?? account.uid, gid ?? account.gid) : {}
  return {
    mode: safe.mode,
    uid: safe.uid ?? uid,
    gid: safe.gid ?? gid,
    // A time that the journal knows lets undo tell the copy from a later edit of it.
    time: timeFor(source, context) ?? (source.kind === "file" && traits.times ? context.now : undefined),
    xattrs: options.xattrs ? wantedXattrs(source, inheritable(source), context) : undefined,
  }
}

const OTHERS_FOLDER = "only its owner may set a folder's time, so some folders keep theirs; -O leaves them all alone"

/** The time for an entry that exists, if it can be given one. */
export const wantedTime = (path: string, source: Copyable, present: Examined, context: Context): Attributes["time"] => {
  const { traits, account, notices } = context
  const time = path === ROOT && isLikeFat(traits) ? undefined : timeFor(source, context)
  const isOthers = present.kind === "folder" && traits.owners && account.uid !== 0 && present.uid !== account.uid
  if (time && isOthers) notices.add(OTHERS_FOLDER)
  return isOthers ? undefined : time
}

/** What an entry that stays must be given, by the action that gives it. */
export const differences = (
  path: string,
  source: Copyable,
  present: Examined,
  context: Context,
): Readonly<Partial<Record<"chown" | "chmod" | "xattr" | "touch", Attributes | undefined>>> => {
  const { options, traits, sourceTraits, precision } = context
  if (source.kind === "symlink" && !traits.symlinkAttributes) return {}
  const { uid = present.uid, gid = present.gid } = permittedOwner(
    sourceTraits.owners ? source : present,
    present.uid,
    context,
  )
  const ownerDiffers = uid !== present.uid || gid !== present.gid
  const hasMode = (keepsModes(context) || options.executability) && traits.modes && source.kind !== "symlink"
  const safe = safeMode(wantedMode(path, source, present, context), source, uid, gid)
  // chown clears setuid, so the mode goes on again after it.
  const modeDiffers = hasMode && (safe.mode !== present.mode || (ownerDiffers && safe.uid !== undefined))
  const xattrs = wantedXattrs(source, ownerDiffers ? afterChown(present) : present.xattrs, context)
  const timeDiffers =
    compareTimes(source.time, present.time, precision) !== 0 && (path !== ROOT || !isLikeFat(sourceTraits))
  const time = timeDiffers ? wantedTime(path, source, present, context) : undefined
  return {
    chown: ownerDiffers ? { uid, gid } : undefined,
    chmod: modeDiffers ? safe : undefined,
    xattr: xattrs && { xattrs },
    touch: time && { time },
  }
}
