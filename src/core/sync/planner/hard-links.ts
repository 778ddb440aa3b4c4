import type { File, Metadata } from "../entry.ts"
import type { Survey } from "../survey.ts"

/** The first name of a hard-linked file that will hold the source's bytes in the destination. */
export interface Leader {
  readonly path: string
  /** The file that is there now, unless the plan writes a new one. */
  readonly existing: File | undefined
}

/** Which names share a file. */
export class HardLinks {
  readonly #survey: Survey
  readonly #leaders = new Map<string, Leader>()
  #entangled: ReadonlySet<string> | undefined

  constructor(survey: Survey) {
    this.#survey = survey
  }

  leaderOf({ inode }: File): Leader | undefined {
    return inode === undefined ? undefined : this.#leaders.get(inode)
  }

  lead({ inode }: File, leader: Leader): void {
    if (inode !== undefined && this.#survey.traits.posix) this.#leaders.set(inode, leader)
  }

  /**
   * Whether a change to the attributes of this destination entry would reach the source itself, or a name in the
   * destination that stands for something else. Such an entry is replaced instead.
   */
  isEntangled({ inode }: Metadata): boolean {
    return inode !== undefined && (this.#entangled ??= this.#findEntangled()).has(inode)
  }

  #findEntangled(): ReadonlySet<string> {
    const { source, destination } = this.#survey
    const sourceInodes = new Map(source.linked())
    const entangled = new Set(sourceInodes.values())
    const standsFor = new Map<string, string>()
    for (const [path, inode] of destination.linked()) {
      const meaning = sourceInodes.get(path) ?? `/${path}`
      if ((standsFor.get(inode) ?? meaning) !== meaning) entangled.add(inode)
      standsFor.set(inode, meaning)
    }
    return entangled
  }
}
