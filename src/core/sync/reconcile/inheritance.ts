// What a new entry takes from its folder if it is given no mode of its own, as under rsync without `-p`.
import type { Folder } from "../model/entry.ts"
import { ancestorsOf } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"

export const DEFAULT_ACL = "system.posix_acl_default"
const SET_GROUP = 0o2000
/** An ACL is a header of four bytes, and eight for each entry: its tag, its rights and an id. */
const TAGS = { owner: 0x01, group: 0x04, mask: 0x10, others: 0x20 }

/** The nearest folder that is there already. Those that the plan makes below it take after it. */
const holderOf = (path: string, { destination, above }: PlanInput): Folder | undefined => {
  for (const folder of ancestorsOf(path)) {
    const entry = destination.at(folder)
    if (entry?.kind === "folder") return entry
  }
  return above
}

export const inheritsAcl = (path: string, input: PlanInput): boolean =>
  holderOf(path, input)?.xattrs?.[DEFAULT_ACL] !== undefined

const rightsUnder = (acl: string): number => {
  const [bytes, rights] = [atob(acl), new Map<number, number>()]
  for (let at = 4; at + 8 <= bytes.length; at += 8) rights.set(bytes.charCodeAt(at), bytes.charCodeAt(at + 2) & 0o7)
  const group = rights.get(TAGS.mask) ?? rights.get(TAGS.group) ?? 0
  return ((rights.get(TAGS.owner) ?? 0) << 6) | (group << 3) | (rights.get(TAGS.others) ?? 0)
}

/** The mode of an entry that asks for `mode`. A default ACL takes the place of the umask. */
export const inheritedMode = (path: string, mode: number, isFolder: boolean, input: PlanInput): number => {
  const holder = holderOf(path, input)
  const acl = holder?.xattrs?.[DEFAULT_ACL]
  const rights = acl === undefined ? 0o777 & ~input.account.umask : rightsUnder(acl)
  return (mode & rights) | (isFolder ? (holder?.mode ?? 0) & SET_GROUP : 0)
}
