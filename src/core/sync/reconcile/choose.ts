// The step before the table: which paths take part at all, and which of the destination's may be deleted.
import { type Entry, type Examined, isExamined } from "../model/entry.ts"
import type { SyncOptions } from "../model/options.ts"
import { allAncestors, parentOf, ROOT } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { isUnsafeLink, LEADS_NOWHERE } from "../model/sources.ts"
import type { Pair } from "./pairs.ts"

const isListedWhole = ({ source, missing = [] }: PlanInput): boolean => {
  const leadsNowhere = (entry: Entry | undefined): boolean =>
    entry?.kind === "unreadable" && entry.cause === LEADS_NOWHERE
  return (
    missing.length === 0 &&
    source.shards.every(({ listings }) => listings.every(({ cause }) => cause === undefined)) &&
    ![...source.pathsOf("unreadable")].some((path) => leadsNowhere(source.at(path)))
  )
}

export class Choice {
  /** As in rsync, nothing is deleted, since a part of the source could not be listed. */
  readonly holdsBack: boolean
  readonly #input: PlanInput
  readonly #options: SyncOptions
  #filled: ReadonlySet<string> | undefined

  constructor(input: PlanInput, options: SyncOptions) {
    this.#input = input
    this.#options = options
    this.holdsBack = options.delete && options.asRsync?.ignoreErrors === false && !isListedWhole(input)
  }

  /** Whether the source counts as lacking the path. */
  isHidden({ path, source }: Pair): boolean {
    if (source?.kind !== "folder" || !this.#options.pruneEmptyDirs)
      return source === undefined || source.kind === "excluded"
    return path !== ROOT && !(this.#filled ??= this.#findFilled()).has(path)
  }

  /** For a hidden path: whether what the destination has there is extraneous. */
  deletes({ path, source, destination }: Pair): boolean {
    const { source: tree, filters } = this.#input
    if (!this.#options.delete || this.holdsBack || tree.contents(parentOf(path))?.listing.isPartial) return false
    // A folder that the source was not gone into may only seem empty.
    if (source?.kind !== "excluded") return !source || !tree.contents(path)?.listing.isPartial
    // A mount that `hyla sync -x` has left out keeps its copy.
    const isByRule = this.#options.asRsync || [true, false].some((isFolder) => filters?.source.excludes(path, isFolder))
    return isExamined(destination) && Boolean(isByRule)
  }

  /** Whether a rule that the scan has not applied keeps an entry of the destination. */
  protects(path: string, entry: Entry, isInDoomedFolder: boolean): boolean {
    const { filters, mountPoints } = this.#input
    if (this.#options.sources?.oneFileSystem && mountPoints.has(path)) return true
    return isExamined(entry) && filters?.destination.excludes(path, entry.kind === "folder", isInDoomedFolder) === true
  }

  /** Why an entry of the source is not copied, if it is not. What the destination has there then stays. */
  whyLeftOut({ path, destination }: Pair, source: Examined): string | undefined {
    const { existing, ignoreExisting, minSize = 0, maxSize = Infinity, skipLinks } = this.#options
    if (existing && !destination && path !== ROOT) return "the destination lacks it"
    const isEntered = source.kind === "folder" && destination?.kind === "folder"
    if (ignoreExisting && destination && !isEntered) return "the destination has it"
    if (source.kind === "file")
      return source.size < minSize ? "too small" : source.size > maxSize ? "too large" : undefined
    if (source.kind !== "symlink" || !skipLinks) return undefined
    return skipLinks === "all"
      ? "a symlink"
      : isUnsafeLink(path, source.target)
        ? "it leads out of the tree"
        : undefined
  }

  /** The folders that hold more than folders, or may. */
  #findFilled(): ReadonlySet<string> {
    const { source } = this.#input
    function* paths(): Generator<string> {
      for (const kind of ["file", "symlink", "special", "unreadable"] as const) yield* source.pathsOf(kind)
      for (const { listings } of source.shards)
        for (const { path, cause } of listings) if (cause !== undefined) yield path
    }
    return allAncestors(paths())
  }
}
