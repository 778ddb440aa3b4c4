// Follows a symlink of the source, where that is asked for.
import { basename, dirname } from "node:path"
import { type Following, isUnsafeLink, LEADS_NOWHERE } from "../../core/sync/model/sources.ts"
import { closing, type Disk, type Stat } from "./disk.ts"
import { ABSENT, unless } from "./errors.ts"

export const examinePath = (disk: Disk, path: string): Stat | undefined =>
  closing(disk.open(dirname(path)), (folder) => (path === "/" ? folder.stat() : folder.examine(basename(path))))

export interface Link {
  /** In the copy. */
  readonly path: string
  /** Where it really is. */
  readonly origin: string
  readonly target: string
}

/** What the link stands for, and where that really is. Nothing, if it is to stay a link. */
export const follow = (
  disk: Disk,
  link: Link,
  follows: ReadonlyArray<Following>,
): readonly [string, Stat] | undefined => {
  const must = follows.includes("all") || (follows.includes("unsafe") && isUnsafeLink(link.path, link.target))
  if (!must && !follows.includes("folders")) return undefined
  const real = unless(must ? ABSENT : [...ABSENT, "ELOOP", "EACCES"], () => disk.realPath(link.origin))
  const stat = real === undefined ? undefined : examinePath(disk, real)
  if (must && !stat) throw new Error(LEADS_NOWHERE)
  return stat && (must || stat.kind === "folder") ? [real!, stat] : undefined
}
