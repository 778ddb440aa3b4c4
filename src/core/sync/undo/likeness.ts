// Tells what a run left at a path from what somebody has put there since.
import type { Attributes } from "../action.ts"
import { type Entry, type Examined, isExamined } from "../entry.ts"
import { ROOT } from "../path.ts"
import { CAPABILITIES, SET_ID, xattrsPatch } from "../planner/attributes.ts"
import { compareTimes, type Time } from "../time.ts"
import type { Account, Traits } from "../traits.ts"
import type { After, Journal, JournalEntry } from "./journal.ts"
import type { Run } from "./runs.ts"

export interface Likeness {
  /** It is what the run meant to put there. */
  readonly isAfter: (now: Entry | undefined, entry: JournalEntry) => boolean
  /** It is what was there before. */
  readonly isBefore: (now: Entry | undefined, entry: JournalEntry) => boolean
  /** It is the old entry, and each attribute is either the old one or the one that the run gave it. */
  readonly isBetween: (now: Entry | undefined, entry: JournalEntry) => now is Examined
  /** The attributes that give an entry for which `isBetween` holds its old state back. */
  readonly toRestore: (now: Examined, entry: JournalEntry) => Attributes
  /** The attributes for a deleted folder that is made again. */
  readonly toRecreate: (before: Examined) => Attributes
}

const sameContent = (now: Examined, then: After): boolean =>
  now.kind === then.kind &&
  (now.kind !== "file" || now.size === then.size) &&
  (now.kind !== "symlink" || now.target === then.target)

export const likeness = (facts: { run: Run; journal: Journal; traits: Traits; account: Account }): Likeness => {
  const { run, journal, traits, account } = facts
  const precision = { ...traits, resolution: Math.max(traits.resolution, journal.resolution) }
  const hasTime = (now: Examined, time: Time | undefined): boolean =>
    time !== undefined && compareTimes(now.time, time, precision) === 0
  // A chown clears the set-id bits, and a mount that hides its type may ignore modes altogether.
  const hasMode = (now: Examined, mode: number | undefined): boolean =>
    !traits.posix || traits.assumed || (mode !== undefined && ((now.mode ^ mode) & ~SET_ID) === 0)
  const fits = (now: Entry | undefined, then: After | undefined): boolean => {
    if (!then || !isExamined(now) || !sameContent(now, then)) return false
    return now.kind === "folder" || (hasTime(now, then.time ?? now.time) && hasMode(now, then.mode ?? now.mode))
  }
  // A run that was cut short leaves folders with any time, and with the modes that it works with.
  const isUnsettled = (now: Examined): boolean => now.kind === "folder" && run.state !== "finished"

  return {
    isAfter: (now, { after }) => fits(now, after),
    isBefore: (now, { before }) => fits(now, before),
    isBetween: (now, { before, after }): now is Examined => {
      if (!before || !isExamined(now) || !sameContent(now, before)) return false
      return (
        now.kind === "folder" ||
        ((hasTime(now, before.time) || hasTime(now, after?.time)) &&
          (hasMode(now, before.mode) || hasMode(now, after?.mode)) &&
          [before.uid, after?.uid].includes(now.uid) &&
          [before.gid, after?.gid].includes(now.gid))
      )
    },
    toRestore: (now, { path, before = now, after }) => {
      // What somebody has changed about a folder since stays, and does not keep its contents from being restored.
      const isOurs = (matchesAfter: boolean): boolean => now.kind !== "folder" || isUnsettled(now) || matchesAfter
      const mayOwn = account.uid === 0 || now.uid === account.uid
      const ownerDiffers = now.uid !== before.uid || now.gid !== before.gid
      const chowns = traits.posix && ownerDiffers && isOurs(now.uid === after?.uid && now.gid === after.gid)
      const modeDiffers = now.mode !== before.mode || (chowns && (before.mode & SET_ID) !== 0)
      const chmods = traits.posix && now.kind !== "symlink" && modeDiffers && isOurs(now.mode === after?.mode)
      const timeIsOurs = isOurs(after?.kind === "folder" && hasTime(now, after.time ?? now.time))
      const touches = mayOwn && timeIsOurs && !hasTime(now, before.time) && (path !== ROOT || traits.posix)
      const changed = Object.entries(xattrsPatch(now.xattrs, before.xattrs) ?? {}).filter(([name]) =>
        after?.kind === now.kind ? (now.xattrs?.[name] ?? null) === after.xattrs?.[name] : isUnsettled(now),
      )
      // chown takes a file's capabilities away.
      const capabilities = chowns ? now.xattrs?.[CAPABILITIES] && before.xattrs?.[CAPABILITIES] : undefined
      if (capabilities) changed.push([CAPABILITIES, capabilities])
      return {
        ...(chowns && { uid: before.uid, gid: before.gid }),
        ...(chmods && { mode: before.mode }),
        ...(touches && { time: before.time }),
        ...(changed.length > 0 && { xattrs: Object.fromEntries(changed) }),
      }
    },
    toRecreate: ({ mode, uid, gid, time, xattrs }) => {
      if (!traits.posix) return { time }
      const owner = account.uid === 0 ? { uid, gid } : account.groups.includes(gid) ? { gid } : {}
      return { mode, ...owner, time, xattrs }
    },
  }
}
