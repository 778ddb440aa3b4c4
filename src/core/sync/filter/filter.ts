import { ancestorsOf, joinPath, nameOf, ROOT } from "../model/path.ts"
import { compileIgnoreFile } from "./gitignore.ts"
import type { Rule } from "../model/options.ts"
import type { Excluder } from "../model/plan-input.ts"
import { bytewise } from "./rsync-rules.ts"
import { type MergeFile, RuleList, sourceView, type View } from "./rule-list.ts"

/** The text of the source's `.gitignore` files, by folder. */
export type IgnoreFiles = ReadonlyArray<readonly [folder: string, text: string]>

/** Says what is left out. The user's rules come first; where none matches, the nearest ignore file decides. */
export class Filter implements Excluder {
  readonly rules: RuleList
  readonly #ignoreFiles = new Map<string, ReturnType<typeof compileIgnoreFile>>()
  /** A scan of two trees asks about each name twice. */
  #last = { folder: "", name: "", isFolder: false, isExcluded: false }

  constructor(
    rules: ReadonlyArray<Rule>,
    ignoreFiles: IgnoreFiles,
    mergeFiles: Iterable<MergeFile> = [],
    view: View = sourceView,
  ) {
    this.rules = new RuleList(rules, view)
    for (const file of mergeFiles) this.rules.add(file)
    for (const [folder, text] of ignoreFiles) this.addIgnoreFile(folder, text)
  }

  addIgnoreFile(folder: string, text: string): void {
    this.#ignoreFiles.set(bytewise(folder), compileIgnoreFile(bytewise(text)))
  }

  excludesIn(folder: string, name: string, isFolder: boolean): boolean {
    if (this.rules.isEmpty && this.#ignoreFiles.size === 0) return false
    const last = this.#last
    if (last.name === name && last.folder === folder && last.isFolder === isFolder) return last.isExcluded
    this.#last = { folder, name, isFolder, isExcluded: this.excludes(joinPath(folder, name), isFolder) }
    return this.#last.isExcluded
  }

  /** For a path whose folder is not left out itself. */
  excludes(text: string, isFolder: boolean, isInDoomedFolder: boolean = false): boolean {
    const path = bytewise(text)
    const rule = this.rules.match(path, isFolder, isInDoomedFolder)
    if (rule) return !rule.include
    if (this.#ignoreFiles.size === 0) return false
    const name = nameOf(path)
    for (const folder of ancestorsOf(path)) {
      const ignored = this.#ignoreFiles.get(folder)?.(
        folder === ROOT ? path : path.slice(folder.length + 1),
        name,
        isFolder,
      )
      if (ignored !== undefined) return ignored
    }
    return false
  }

  /** Whether a scan would never reach the folder. */
  hides(folder: string): boolean {
    return [folder, ...ancestorsOf(folder)].some((path) => path !== ROOT && this.excludes(path, true))
  }
}
