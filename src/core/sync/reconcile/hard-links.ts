import type { File, Metadata } from "../model/entry.ts"
import type { PlanInput } from "../model/plan-input.ts"
import type { Questioner } from "./answers.ts"
import { mountAbove } from "./unsupported.ts"

/** The first name of a hard-linked file that will hold the source's bytes in the destination. */
export interface Leader {
  readonly path: string
  /** The file that is there now, unless the plan writes a new one. */
  readonly existing: File | undefined
}

/**
 * Which names share a file. An inode number is no proof of that: a deleted file hands its number on, and a mount over
 * several disks repeats numbers. So two names must agree in all else that a scan sees, and unless they are on a
 * well-known local disk, in their bytes too.
 */
export class HardLinks {
  readonly #input: PlanInput
  readonly #questioner: Questioner
  readonly #leaders = new Map<string, Leader>()
  #entangled: ReadonlySet<string> | undefined

  constructor(input: PlanInput, questioner: Questioner) {
    this.#input = input
    this.#questioner = questioner
  }

  /** `current` is the destination's file at the path, if that has the source's bytes already. */
  leaderOf(path: string, file: File, current?: File): Leader | undefined {
    if (file.inode === undefined) return undefined
    const key = this.#keyOf(path, file)
    const first = this.#leaders.get(key)
    if (!first || this.#isOnKnownDisk(path) || this.isLinked(current, first)) return first
    const [digest, firstDigest] = [path, first.path].map((each) => this.#questioner.digest("source", each, file.size))
    if (digest === undefined) return undefined
    return digest === firstDigest ? first : this.#leaders.get(`${key} ${digest}`)
  }

  /** Makes a name the leader of its file, to which later names will be linked. `leaderOf` must have found none. */
  lead(file: File, leader: Leader): void {
    if (file.inode === undefined || !this.#input.traits.hardLinks) return
    if (mountAbove(leader.path, this.#input)?.isReadOnly) return
    const key = this.#keyOf(leader.path, file)
    const digest = this.#leaders.has(key) ? this.#questioner.digest("source", leader.path, file.size) : undefined
    this.#leaders.set(this.#leaders.has(key) ? `${key} ${digest}` : key, leader)
  }

  /** Whether the destination's file is a link to the leader's, or the disk cannot show that it is not. */
  isLinked(current: File | undefined, { existing }: Leader): boolean {
    const { inodes, knownBy } = this.#input.traits
    if (!current || !existing) return false
    if (!inodes) return true
    // For a moment after a link is made, a FUSE mount may still count one link for the older name.
    const mayLag = knownBy !== "type" && existing.inode === undefined
    return current.inode !== undefined && (current.inode === existing.inode || mayLag)
  }

  #isOnKnownDisk(path: string): boolean {
    return this.#input.sourceTraits.knownBy === "type" && !this.#input.source.isForeign(path)
  }

  #keyOf(path: string, { inode, size, time, mode, uid, gid, changed }: File): string {
    return `${inode} ${size} ${time[0]}.${time[1]} ${mode} ${uid}:${gid} ${this.#isOnKnownDisk(path) ? "" : changed}`
  }

  /**
   * Whether a change to the attributes of this destination entry would reach the source itself, or a name in the
   * destination that stands for something else. Such an entry is replaced instead.
   */
  isEntangled({ inode }: Metadata): boolean {
    if (inode === undefined) return false
    // Its other names may be in any earlier copy, which no scan has seen.
    return this.#input.earlier !== undefined || (this.#entangled ??= this.#findEntangled()).has(inode)
  }

  #findEntangled(): ReadonlySet<string> {
    const { source, destination, traits } = this.#input
    const sourceInodes = new Map(source.linked())
    const entangled = new Set(sourceInodes.values())
    const standsFor = new Map<string, string>()
    for (const [path, inode] of destination.linked()) {
      // Where no links are made, each name stands for a file of its own.
      const meaning = (traits.hardLinks && sourceInodes.get(path)) || `/${path}`
      if ((standsFor.get(inode) ?? meaning) !== meaning) entangled.add(inode)
      standsFor.set(inode, meaning)
    }
    return entangled
  }
}
