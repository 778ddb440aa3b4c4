// The user's rules as one side sees them, with the merge files that its folders hold.
import { isPlainRule, type Rule, type SyncOptions } from "../model/options.ts"
import { ancestorsOf, nameOf, ROOT } from "../model/path.ts"
import { bytewise, compileRsyncPattern, type Matcher } from "./rsync-rules.ts"
import { cvsRules, parseMergeLine } from "./rule-syntax.ts"

export interface MergeFile {
  readonly folder: string
  readonly name: string
  readonly text: string
  /** Set if it is above the root, which `folder` then is: the path from its own folder down to there. */
  readonly above?: string | undefined
}

/** Whether a side obeys a rule that is no merge rule. */
export type View = (rule: Rule) => boolean

export const sourceView: View = ({ side }) => side !== "destination"

export const destinationView =
  ({ deleteExcluded }: SyncOptions): View =>
  ({ side }) =>
    side === undefined ? !deleteExcluded : side !== "source"

/** Whether what is hidden from the copy may be something else than what is protected from deletion. */
export const sidesDiffer = ({ rules, deleteExcluded }: SyncOptions): boolean =>
  deleteExcluded === true || !rules.every(isPlainRule)

interface Compiled {
  readonly rule: Rule
  /** Missing for a merge rule. */
  readonly matches: Matcher | undefined
}

/** The rules of one file, or of the command line. */
interface Layer {
  readonly rules: ReadonlyArray<Compiled>
  /** Those of its patterns that start with a slash are anchored here. Like all paths in this class, it has one character a byte. */
  readonly folder: string
  readonly above?: string | undefined
  /** The files further up no longer count. */
  readonly clears?: boolean
}

const NONE: ReadonlyArray<string> = []

export class RuleList {
  readonly #view: View
  readonly #top: Layer
  /** By folder and name. Those above the root stand with the root's, the nearest first. */
  readonly #files = new Map<string, MergeFile[]>()
  readonly #layers = new Map<MergeFile, Layer>()

  constructor(rules: ReadonlyArray<Rule>, view: View) {
    this.#view = view
    this.#top = { rules: this.#compile(rules), folder: ROOT }
  }

  get isEmpty(): boolean {
    return this.#top.rules.length === 0
  }

  add(file: MergeFile): void {
    const key = `${bytewise(file.folder)}/${file.name}`
    const files = [...(this.#files.get(key) ?? []).filter(({ above }) => above !== file.above), file]
    this.#files.set(
      key,
      files.sort((a, b) => (a.above?.length ?? 0) - (b.above?.length ?? 0)),
    )
  }

  /** The merge rules that hold in a folder, those from the files found so far included. Throws if a file is wrong. */
  mergeRulesIn(folder: string): ReadonlyArray<Rule> {
    const found = new Map<string, Rule>()
    const gather = (layer: Layer): void => {
      for (const { rule, matches } of layer.rules) {
        if (matches || found.has(rule.pattern)) continue
        found.set(rule.pattern, rule)
        for (const inner of this.#layersOf(rule, layer, `${bytewise(folder)}/x`)) gather(inner)
      }
    }
    gather(this.#top)
    return [...found.values()]
  }

  /** The first rule that matches. `path` has one character a byte. */
  match(path: string, isFolder: boolean, ignoresPerishable: boolean): Rule | undefined {
    return this.#matchIn(this.#top, path, isFolder, ignoresPerishable, NONE)
  }

  /** `merging` are the names of the files that led here, so that a file which names itself is no loop. */
  #matchIn(
    layer: Layer,
    path: string,
    isFolder: boolean,
    ignoresPerishable: boolean,
    merging: ReadonlyArray<string>,
  ): Rule | undefined {
    const name = nameOf(path)
    const below = layer.above
      ? `${layer.above}/${path}`
      : layer.folder === ROOT
        ? path
        : path.slice(layer.folder.length + 1)
    for (const { rule, matches } of layer.rules) {
      if (ignoresPerishable && rule.isPerishable) continue
      if (matches) {
        if (matches(rule.pattern[0] === "/" ? below : path, name, isFolder) !== (rule.isNegated ?? false)) return rule
      } else if (!merging.includes(rule.pattern)) {
        for (const inner of this.#layersOf(rule, layer, path)) {
          const found = this.#matchIn(inner, path, isFolder, ignoresPerishable, [...merging, rule.pattern])
          if (found) return found
        }
      }
    }
    return undefined
  }

  /** The files of a merge rule that bear on a path, the nearest first, and none above the layer that has the rule. */
  *#layersOf(rule: Rule, holder: Layer, path: string): Generator<Layer> {
    for (const folder of ancestorsOf(path)) {
      for (const file of this.#files.get(`${folder}/${rule.pattern}`) ?? []) {
        const layer = this.#layerOf(file, rule, folder)
        yield layer
        if (layer.clears || rule.merge?.isLocal) return
      }
      if (rule.merge?.isLocal || folder === holder.folder) return
    }
  }

  #layerOf(file: MergeFile, { merge = {}, side, isPerishable }: Rule, folder: string): Layer {
    const known = this.#layers.get(file)
    if (known) return known
    let [rules, clears]: [Rule[], boolean] = [[], false]
    for (const said of file.text.split("\n").flatMap((line) => parseMergeLine(line, merge, { side, isPerishable }))) {
      if (said.kind === "merge") throw new Error("a merge rule inside a dir-merge file is not built")
      if (said.kind === "clear") [rules, clears] = [[], true]
      else rules.push(...(said.kind === "cvs" ? cvsRules(said.inherited) : [said.rule]))
    }
    const layer = { rules: this.#compile(rules), folder, above: file.above && bytewise(file.above), clears }
    this.#layers.set(file, layer)
    return layer
  }

  #compile(rules: ReadonlyArray<Rule>): ReadonlyArray<Compiled> {
    return rules
      .filter((rule) => rule.merge || this.#view(rule))
      .map((rule) => ({ rule, matches: rule.merge ? undefined : compileRsyncPattern(bytewise(rule.pattern)) }))
  }
}
