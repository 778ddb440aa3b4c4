// Several sources, `-R`, `--files-from` and `-L` all come to one thing: a source that is put together from parts.

/** The symlinks that stand for what they lead to: all, those to folders, or those that lead out of the tree. */
export type Following = "all" | "folders" | "unsafe"

export interface Sources {
  /** As they were given. A slash at the end means a folder's contents. */
  readonly paths: ReadonlyArray<string>
  /** Where relative paths start. By default that is SRC. */
  readonly folder?: string | undefined
  /** Each keeps its whole path in the copy, or what follows its `/./`. */
  readonly relative: boolean
  /** A folder is left out; is made, with one level of it if its contents are meant; or is copied with all below it. */
  readonly folders: "skipped" | "shallow" | "whole"
  readonly follows: ReadonlyArray<Following>
  /** A mount point below a source is copied as an empty folder. */
  readonly oneFileSystem?: boolean | undefined
  /** No shell has seen the paths, so their wildcards are still to be expanded. */
  readonly wildcards?: boolean | undefined
  readonly ignoresMissing?: boolean | undefined
  /** For a single file: its name in the copy. */
  readonly name?: string | undefined
}

/** One entry that the sources name, or imply as a folder on the way to another. */
export interface Part {
  /** In the copy. */
  readonly path: string
  /** Where it really is: absolute, with no symlink before its last name. */
  readonly origin: string
  /** For a folder: how much of its contents comes along. */
  readonly depth?: "implied" | "none" | "one" | "all" | undefined
}

/** What the sources have come to. */
export interface Composition {
  /** Of two with one path, a folder wins, and otherwise the first. */
  readonly parts: ReadonlyArray<Part>
  /** The sources that could not be looked at. */
  readonly missing: ReadonlyArray<readonly [given: string, cause: string]>
  /** The folders that were left out for want of `-r`. */
  readonly skipped: ReadonlyArray<string>
}

/** Where a source goes, as far as its spelling tells. */
export interface Placing {
  /** The folder that stands for the top of the copy, spelt as it was given. */
  readonly top: string
  /** The way from there down to it. */
  readonly names: ReadonlyArray<string>
  /** It must be a folder, and its contents are meant. */
  readonly isContents: boolean
  /** The top itself is to be copied too, as `./` in front asks. */
  readonly impliesTop: boolean
}

export const placingOf = (given: string, relative: boolean): Placing => {
  const isContents = /(^|\/)\.{0,2}$/.test(given)
  if (!relative) {
    const start = isContents ? given.length : given.lastIndexOf("/") + 1
    return { top: given.slice(0, start), names: isContents ? [] : [given.slice(start)], isContents, impliesTop: false }
  }
  const cut = given.indexOf("/./")
  const rest = given.slice(cut < 0 ? 0 : cut + 3)
  return {
    top: cut < 0 ? (given.startsWith("/") ? "/" : "") : given.slice(0, cut + 1),
    names: rest.split("/").filter((name) => name !== "" && name !== "."),
    isContents,
    impliesTop: rest.startsWith("./"),
  }
}

/** Whether a source that keeps its path would land outside the destination. */
export const climbsOut = (given: string): boolean => placingOf(given, true).names.includes("..")

/** The cause given for a symlink that is to be followed, and cannot be. */
export const LEADS_NOWHERE = "it is a symlink to nothing"

/**
 * Whether the symlink at this path may lead out of its tree. A `..` after a name counts as that, since the name may be
 * a symlink too.
 */
export const isUnsafeLink = (path: string, target: string): boolean => {
  const names = target.split("/").filter((name) => name !== "")
  const climbs = names.findIndex((name) => name !== "..")
  if (target === "" || target.startsWith("/") || (climbs >= 0 && names.includes("..", climbs))) return true
  return (climbs < 0 ? names.length : climbs) >= path.split("/").length
}
