// Several applies are taken back one after another, so that a crash leaves no state that a single undo does not know.
// To show them as one plan, their inverses are first played on this model of the destination.
import { type Entry, type Examined, isExamined } from "../model/entry.ts"
import { expectedOf } from "../model/expected.ts"
import { outerFirst, parentOf, ROOT } from "../model/path.ts"
import type { ScannedTree, TreeView } from "../model/scanned-tree.ts"
import type { Account } from "../model/traits.ts"
import { type Action, type Attributes, type Change, isAdjustment, type Skip } from "../plan/action.ts"
import { ActionList, type PackedPlan } from "../plan/action-list.ts"
import { xattrsPatch } from "../reconcile/attributes.ts"
import { adjusting, undoing } from "./inverse.ts"
import type { Journal } from "./journal.ts"

/** What a path holds by now. A new folder has neither `slot` nor `from`. */
interface Rewound {
  readonly path: string
  readonly entry: Examined | undefined
  /** It was kept by a run. */
  readonly slot?: number | undefined
  /** It is what the real destination has at this path. */
  readonly from?: string | undefined
}

const given = (entry: Examined, { mode, uid, gid, time, xattrs }: Attributes): Examined => {
  const patched = Object.entries({ ...entry.xattrs, ...xattrs }).filter(
    (pair): pair is [string, string] => pair[1] !== null,
  )
  return {
    ...entry,
    mode: mode ?? entry.mode,
    uid: uid ?? entry.uid,
    gid: gid ?? entry.gid,
    time: time ?? entry.time,
    xattrs: xattrs ? Object.fromEntries(patched) : entry.xattrs,
  }
}

const differences = (now: Examined, then: Examined): Attributes => ({
  ...(now.mode !== then.mode && { mode: then.mode }),
  ...((now.uid !== then.uid || now.gid !== then.gid) && { uid: then.uid, gid: then.gid }),
  ...(String(now.time) !== String(then.time) && { time: then.time }),
  xattrs: xattrsPatch(now.xattrs, then.xattrs),
})

export class Rewind implements TreeView {
  readonly #tree: ScannedTree
  readonly #account: Account
  /** By folder, and then by path. */
  readonly #changed = new Map<string, Map<string, Rewound>>()
  readonly #skips = new Map<string, Skip>()

  /** `tree` has all the folders that any of the journals needs. */
  constructor(tree: ScannedTree, account: Account) {
    this.#tree = tree
    this.#account = account
  }

  at(path: string): Entry | undefined {
    const changed = this.#changeAt(path)
    return changed ? changed.entry : this.#tree.at(path)
  }

  children(folder: string): ReturnType<ScannedTree["children"]> {
    const real = this.#tree.children(folder)
    if (!real && this.#tree.at(folder)?.kind === "folder") return undefined
    const changed = [...(this.#changed.get(this.#key(folder))?.values() ?? [])]
    return [
      ...(real ?? []).filter(([path]) => !this.#changeAt(path)),
      ...changed.flatMap(({ path, entry }) => (entry && path !== ROOT ? [[path, entry] as const] : [])),
    ]
  }

  pathsOf(kind: "leftover"): Iterable<string> {
    return [...this.#tree.pathsOf(kind)].filter((path) => !this.#changeAt(path))
  }

  emptyPathSet(): Set<string> {
    return new Set()
  }

  /** Plays the inverse of the run that has this journal. */
  play(inverse: ReadonlyArray<Action>, { entries }: Journal): void {
    const kept = new Map<number | undefined, Examined | undefined>()
    for (const { slot, before } of entries) kept.set(slot, before)
    const turnOf = (action: Action): number => (action.action === "delete" ? 0 : isAdjustment(action) ? 2 : 1)
    for (const action of inverse.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      const { path } = action
      if (action.action === "skip") this.#skips.set(path, this.#skips.get(path) ?? action)
      else if (action.action === "delete") this.#set({ path, entry: undefined })
      else if (action.action === "restore") this.#set({ path, entry: kept.get(action.slot), slot: action.slot })
      else if (action.action === "mkdir") this.#set({ path, entry: this.#newFolder(action.attributes) })
      else this.#carry(action.action === "move" ? action.from : path, path, action.attributes)
    }
  }

  /** What all that was played comes to. */
  plan(): PackedPlan {
    const all = [...this.#changed.values()].flatMap((inFolder) => [...inFolder.values()])
    const movedAway = new Set(all.flatMap(({ path, from }) => (from === undefined || from === path ? [] : from)))
    const changes = all.sort((a, b) => outerFirst(a.path, b.path)).flatMap((each) => this.#changesFor(each, movedAway))
    const changed = new Set(changes.map(({ path }) => path))
    const skips = [...this.#skips.values()].map((skip) =>
      changed.has(skip.path) ? { ...skip, detail: "only the applies after that change are taken back" } : skip,
    )
    return { actions: new ActionList([...changes, ...skips]), unlisted: { unchanged: 0, excluded: 0 } }
  }

  #changesFor({ path, entry, slot, from }: Rewound, movedAway: ReadonlySet<string>): ReadonlyArray<Change> {
    const now = movedAway.has(path) ? undefined : this.#tree.at(path)
    if (entry && isExamined(now) && (from === path || (entry.kind === "folder" && now.kind === "folder"))) {
      return adjusting(path, now, differences(now, entry)).map((change) =>
        change.action === "touch" && now.kind === "folder" ? { ...change, reason: "contents-changed" } : change,
      )
    }
    const deletion = undoing(path, entry, now, { action: "delete" })
    const isCleared = now && (now.kind !== entry?.kind || slot === undefined)
    const clearing = isCleared
      ? [now.kind === "leftover" ? { ...deletion, reason: "leftover" as const } : deletion]
      : []
    if (!entry) return clearing
    if (slot !== undefined) return [...clearing, undoing(path, entry, now, { action: "restore", slot })]
    if (from === undefined) return [...clearing, undoing(path, entry, now, { action: "mkdir" })]
    const moved = this.#tree.at(from) as Examined
    const move = undoing(path, entry, undefined, { action: "move", from }, differences(moved, entry))
    return [...clearing, { ...move, expect: { ...move.expect, other: expectedOf(moved) } }]
  }

  #carry(from: string, path: string, attributes: Attributes): void {
    const entry = this.at(from)
    const { slot, from: origin } = this.#changeAt(from) ?? { from }
    this.#set({ path: from, entry: undefined })
    if (isExamined(entry)) this.#set({ path, entry: given(entry, attributes), slot, from: origin })
  }

  #newFolder(attributes: Attributes): Examined {
    const { uid, gid, umask } = this.#account
    return given({ kind: "folder", mode: 0o777 & ~umask, uid, gid, time: [0, 0] }, attributes)
  }

  #key(path: string): string {
    return this.#tree.fold?.(path) ?? path
  }

  #changeAt(path: string): Rewound | undefined {
    return this.#changed.get(this.#key(parentOf(path)))?.get(this.#key(path))
  }

  #set(rewound: Rewound): void {
    const folder = this.#key(parentOf(rewound.path))
    this.#changed.set(
      folder,
      (this.#changed.get(folder) ?? new Map<string, Rewound>()).set(this.#key(rewound.path), rewound),
    )
  }
}
