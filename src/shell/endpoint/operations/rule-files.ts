// Reads the files in a tree that say what to leave out. Without the rules of one that cannot be read, there is no
// telling what in its folder must be left alone, so that is an error.
import { basename, dirname, relative } from "node:path"
import { IGNORE_FILE } from "../../../core/sync/filter/gitignore.ts"
import type { MergeFile, RuleList } from "../../../core/sync/filter/rule-list.ts"
import type { Rule } from "../../../core/sync/model/options.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import { savedLines } from "../../../core/text/saved-lines.ts"
import { readFully } from "../../disk/bytes.ts"
import type { Reader } from "../../disk/cursor.ts"
import { closing, type Disk, type OpenFolder } from "../../disk/disk.ts"
import { ABSENT, unless } from "../../disk/errors.ts"
import { unreadableOf } from "./problems.ts"

const MOST_BYTES = 16 << 20

const textOf = (folder: OpenFolder, name: string): string | undefined => {
  const stat = folder.examine(name)
  if (stat?.kind !== "file") return undefined
  if (stat.size > MOST_BYTES) throw new Error("it is over 16 MB")
  const bytes = closing(folder.openFile(name), (file) => readFully(file, new Uint8Array(stat.size), 0))
  return [...savedLines([bytes])].join("\n")
}

const naming = <A>(name: string, read: () => A): A => {
  try {
    return read()
  } catch (error) {
    throw new Error(`its ${name}: ${unreadableOf(error).cause}`)
  }
}

/** Like git, it does not follow a symlink. */
export const readIgnoreFile = (folder: OpenFolder): string | undefined =>
  naming(IGNORE_FILE, () => textOf(folder, IGNORE_FILE))

/** Like rsync, it does. */
const textAt = (disk: Disk, path: string): string | undefined => {
  const real = unless(ABSENT, () => disk.realPath(path))
  return real && closing(disk.open(dirname(real)), (folder) => textOf(folder, basename(real)))
}

interface Tree {
  readonly reader: Reader
  /** Its absolute path, from which the folders above it are found. */
  readonly root: string
}

function* filesOf(
  disk: Disk,
  { reader, root }: Tree,
  folder: string,
  { pattern: name, merge }: Rule,
): Generator<MergeFile> {
  // The folder that merely holds the sources counts as one above the transfer.
  const origins = merge?.startsAbove || folder !== ROOT || !reader.isPartial(folder) ? reader.origins(folder) : []
  const texts = origins.flatMap((origin) => textAt(disk, `${origin}/${name}`) ?? [])
  if (texts.length > 0) yield { folder, name, text: texts.join("\n") }
  if (folder !== ROOT || !merge?.startsAbove) return
  for (let above = root; above !== "/"; ) {
    above = dirname(above)
    const text = textAt(disk, `${above}/${name}`)
    if (text !== undefined) yield { folder, name, text, above: relative(above, root) }
  }
}

/** Adds the folder's merge files to the rules, and gives them. One of them may name further ones. */
export const readMergeFiles = (disk: Disk, tree: Tree, folder: string, rules: RuleList): ReadonlyArray<MergeFile> => {
  const [files, done] = [new Array<MergeFile>(), new Set<string>()]
  for (let left = rules.mergeRulesIn(folder); left.length > 0; ) {
    const rule = left[0]!
    done.add(rule.pattern)
    left = naming(rule.pattern, () => {
      for (const file of filesOf(disk, tree, folder, rule)) {
        rules.add(file)
        files.push(file)
      }
      return rules.mergeRulesIn(folder).filter(({ pattern }) => !done.has(pattern))
    })
  }
  return files
}
