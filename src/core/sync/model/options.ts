import type { Sources } from "./sources.ts"

/** How the lines of a merge file are read. */
export interface MergeFormat {
  /** They are bare patterns, all of this kind. Otherwise each is a whole rule. */
  readonly patterns?: "include" | "exclude" | undefined
  /** Any white space ends a line. */
  readonly words?: boolean | undefined
  /** Its rules hold in its own folder, and not further down. */
  readonly isLocal?: boolean | undefined
  /** It is also read in the folders above the top of the transfer. */
  readonly startsAbove?: boolean | undefined
}

/** One filter rule, with its pattern in rsync's syntax. */
export interface Rule {
  readonly include: boolean
  readonly pattern: string
  /** Without a side it hides from the copy and protects from deletion, or under `deleteExcluded` only hides. */
  readonly side?: "source" | "destination" | "both" | undefined
  /** It is about all that the pattern does not match. */
  readonly isNegated?: boolean | undefined
  /** It keeps no extraneous folder from being deleted. */
  readonly isPerishable?: boolean | undefined
  /** The pattern is then the name of a file that any folder may have, and whose rules stand in this one's place. */
  readonly merge?: MergeFormat | undefined
}

/** Whether the first release knows all that it says. */
export const isPlainRule = ({ side, isNegated, isPerishable, merge }: Rule): boolean =>
  !(side || isNegated || isPerishable || merge)

/** A user and a group, each a name or a number. */
export interface Owner {
  readonly user?: string | undefined
  readonly group?: string | undefined
}

/** The options that the first release lacks. A plan that has any of them is of version 2. */
export interface LaterOptions {
  /** The source is made up of these, in place of being one whole folder. */
  readonly sources?: Sources | undefined
  readonly deleteExcluded?: boolean | undefined
  readonly minSize?: number | undefined
  readonly maxSize?: number | undefined
  /** Change nothing that the destination has. */
  readonly ignoreExisting?: boolean | undefined
  /** Make nothing that the destination lacks. */
  readonly existing?: boolean | undefined
  readonly pruneEmptyDirs?: boolean | undefined
  /** Which symlinks are left out: all, or those that lead out of the tree. */
  readonly skipLinks?: "all" | "unsafe" | undefined
  readonly sizeOnly?: boolean | undefined
  readonly ignoreTimes?: boolean | undefined
  /** Changes to the source's modes, as `--chmod` spells them. */
  readonly chmod?: string | undefined
  /** Stands for the source's owners and groups. */
  readonly chown?: Owner | undefined
  /** Between machines, owners go by their numbers and not by their names. */
  readonly numericIds?: boolean | undefined
  /** Leave owners alone, though groups are set. */
  readonly noUser?: boolean | undefined
  readonly noTimes?: boolean | undefined
  readonly omitLinkTimes?: boolean | undefined
  /** Without `perms`, a file is still executable just where the source's is. */
  readonly executability?: boolean | undefined
  /** Under `xattrs`, copy only the ACLs, or only the others. */
  readonly onlyXattrs?: "acls" | "others" | undefined
  readonly fillHoles?: boolean | undefined
  /** Earlier copies, on the destination's machine, with which a file is shared if it has not changed. */
  readonly linkDest?: ReadonlyArray<string> | undefined
  /** Bytes a second. */
  readonly bwlimit?: number | undefined
  /** What waits until all files are written: the deletions, or giving the files their names. */
  readonly deletesLast?: boolean | undefined
  readonly namesLast?: boolean | undefined
  /** Where hyla's table and rsync's differ, go by rsync's. */
  readonly asRsync?: RsyncHabits | undefined
}

export interface RsyncHabits {
  /** Something else may take the place of a folder that is not empty. */
  readonly force: boolean
  /** Delete even though a part of the source could not be listed. */
  readonly ignoreErrors: boolean
  /** Parts of a second count when times are compared. */
  readonly exactTimes: boolean
}

/** Everything that shapes a plan or its guards. A saved plan records it. */
export interface SyncOptions extends LaterOptions {
  /** Remove what the source lacks. */
  readonly delete: boolean
  readonly overwriteNewer: boolean
  /** Compare the bytes of all files of equal size. */
  readonly checksum: boolean
  readonly perms: boolean
  readonly owner: boolean
  /** Leave groups alone, though owners are set. */
  readonly noGroup?: boolean | undefined
  /** Copy each name of a hard-linked file by itself. */
  readonly noHardLinks?: boolean | undefined
  /** Give no folder a time. */
  readonly omitDirTimes?: boolean | undefined
  readonly xattrs: boolean
  /** In order; the first that matches wins. */
  readonly rules: ReadonlyArray<Rule>
  readonly gitignore: boolean
  readonly oneFileSystem: boolean
  /** Times this many seconds apart are equal. */
  readonly modifyWindow?: number | undefined
  /** List the unchanged and the excluded, which are otherwise only counted. */
  readonly showSkipped: boolean
  /** How many files may be deleted, in place of the usual limit. */
  readonly maxDelete?: number | "all" | undefined
  readonly spaceCheck: boolean
  /** Make the destination even where a disk seems not to be mounted. */
  readonly mkpath: boolean
  /** The source's name, if it was given without a trailing slash. */
  readonly bareName?: string | undefined
}

export const DEFAULT_OPTIONS: SyncOptions = {
  delete: false,
  overwriteNewer: false,
  checksum: false,
  perms: true,
  owner: true,
  xattrs: false,
  rules: [],
  gitignore: false,
  oneFileSystem: false,
  showSkipped: false,
  spaceCheck: true,
  mkpath: false,
}
