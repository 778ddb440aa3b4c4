// A plan is in the order that people read. This is the order in which it is safe to carry out.
import { ADJUSTMENTS, type Attributes, type Change } from "../plan/action.ts"
import type { ActionList } from "../plan/action-list.ts"
import { alteredOldFolders, deletedPaths } from "../plan/effects.ts"
import type { Folder } from "../model/entry.ts"
import { isPart } from "../model/own-names.ts"
import { sorted } from "../packed/sorted.ts"
import { allAncestors, ancestorsOf, outerFirst, parentOf, ROOT } from "../model/path.ts"
import type { RootInfo } from "../model/root-info.ts"
import type { ScannedTree } from "../model/scanned-tree.ts"
import type { Step } from "./step.ts"

/** Its longer lists make their steps as they are read. */
export interface Schedule {
  /** The mode to make the destination with, if it is missing. */
  readonly rootMode: number
  /** One after another: make read-only folders writable, delete, make folders, move. */
  readonly clearing: Iterable<Step>
  /** In any order: new files and symlinks, and the attributes of old ones. */
  readonly writing: Iterable<Step>
  /** In any order, once the writing is done: hard links, and in an undo the attributes of old files. */
  readonly linking: ReadonlyArray<Step>
  /** One after another: the deletions that were put off, and the folders' modes and times, deepest first. */
  readonly closing: ReadonlyArray<Step>
  /** If the run is stopped: takes write permission off the read-only folders that were given it for the run. */
  readonly onAbort: ReadonlyArray<Step>
  /** The old folders in which names come or go. */
  readonly altered: ReadonlySet<string>
  /** The actions that a step carries out, by its id, where that is not just the action of that number. */
  readonly settles: ReadonlyMap<number, ReadonlyArray<number>>
}

const FOLDER = { kind: "folder" } as const
const OWNER = 0o700

/** A new folder is writable until it is filled, and open to others only if it is to be open to all. */
const interimMode = (mode: number = 0o777): number => ((mode & 0o055) === 0o055 ? 0o755 : OWNER)

const stepOf = (change: Change, id: number, replaced: ReadonlySet<string>): Step | undefined => {
  const { path, attributes, expect } = change
  const found = replaced.size > 0 && replaced.has(path) ? null : expect.destination
  switch (change.action) {
    case "copy":
      return expect.source?.kind === "file"
        ? {
            kind: "copy",
            id,
            path,
            found,
            source: expect.source,
            attributes,
            ...(change.fillsHoles && { fillsHoles: true }),
          }
        : undefined
    case "symlink":
      return { kind: "symlink", id, path, found, target: change.target, attributes }
    case "link":
      return {
        kind: "link",
        id,
        path,
        found,
        to: change.to,
        size: expect.source?.kind === "file" ? expect.source.size : -1,
        ...(change.earlier !== undefined && { earlier: { folder: change.earlier, seen: expect.other ?? null } }),
      }
    case "restore":
      return { kind: "restore", id, path, found, slot: change.slot }
    case "move":
      return { kind: "move", id, path, found: expect.other ?? null, from: change.from, attributes }
    case "mkdir":
      return { kind: "mkdir", id, path, found: null, mode: interimMode(attributes.mode) }
    case "delete":
      return { kind: "remove", id, path, found: expect.destination }
    default:
      return undefined
  }
}

/** Gathers all changes to the attributes of one path into one step. */
class Adjustments {
  readonly steps = new Map<string, Extract<Step, { kind: "adjust" }>>()
  readonly settles = new Map<number, number[]>()
  #nextId: number

  constructor(firstId: number) {
    this.#nextId = firstId
  }

  /** A step that belongs to no action. */
  extra(path: string, found: Step["found"], attributes: Attributes): Extract<Step, { kind: "adjust" }> {
    this.settles.set(this.#nextId, [])
    return { kind: "adjust", id: this.#nextId++, path, found, attributes }
  }

  add(path: string, found: Step["found"], attributes: Attributes, action?: number, isNew?: true): void {
    const step = this.steps.get(path) ?? this.extra(path, found, {})
    this.steps.set(path, { ...step, attributes: { ...step.attributes, ...attributes }, isNew })
    if (action !== undefined) this.settles.get(step.id)!.push(action)
  }
}

/** The mode of an old folder while the run lasts: no more open than it is or is to be, but writable for us. */
const workingMode = (folder: Folder, wanted: Attributes | undefined, lend: boolean): number => {
  const groupChanges = wanted?.gid !== undefined && wanted.gid !== folder.gid
  const allowed = wanted?.mode === undefined ? folder.mode : wanted.mode & (groupChanges ? ~0o070 : ~0)
  return (folder.mode & (allowed | 0o7700)) | (lend ? OWNER : 0)
}

const byPath = (steps: ReadonlyArray<Step>): Step[] => steps.toSorted((a, b) => outerFirst(a.path, b.path))

type Writer = Pick<RootInfo, "account" | "traits">

/** On a network mount the server decides by an account of its own, whoever we are and whoever seems to own the folder. */
const mustOpen = ({ mode, uid }: Folder, { account, traits }: Writer): boolean =>
  (mode & 0o200) === 0 && (traits.knownBy === "type" ? account.uid !== 0 && uid === account.uid : traits.modes)

const oneAfterAnother = (...lists: ReadonlyArray<() => Iterable<Step>>): Iterable<Step> => ({
  *[Symbol.iterator]() {
    for (const list of lists) yield* list()
  },
})

export const schedule = (
  actions: ActionList,
  destination: ScannedTree,
  writer: Writer,
  deletesLast: boolean = false,
): Schedule => {
  const deleted = deletedPaths(actions)
  function* stepsFor(...names: ReadonlyArray<Change["action"]>): Generator<Step> {
    for (const [id, change] of actions.entries(...names)) {
      const step = stepOf(change, id, deleted.replaced)
      if (step) yield step
    }
  }
  const adjustments = new Adjustments(actions.length)
  for (const [id, { action, path, expect, attributes }] of actions.entries("mkdir", ...ADJUSTMENTS)) {
    if (action === "mkdir") adjustments.add(path, FOLDER, attributes, id, true)
    else adjustments.add(path, expect.destination, attributes, id)
  }

  const opening: Step[] = []
  const onAbort: Step[] = []
  const altered = new Set(alteredOldFolders(actions))
  for (const path of new Set([...altered, ...Array.from(actions.ofKind("chmod"), ({ path }) => path)])) {
    const folder = destination.at(path)
    if (folder?.kind !== "folder") continue
    const wanted = adjustments.steps.get(path)?.attributes
    const lend = altered.has(path) && mustOpen(folder, writer)
    const mode = workingMode(folder, wanted, lend)
    if (mode !== folder.mode) opening.push(adjustments.extra(path, FOLDER, { mode }))
    if (lend) onAbort.push(adjustments.extra(path, FOLDER, { mode: workingMode(folder, wanted, false) }))
    if (lend && wanted?.mode === undefined && !deleted.folders.has(path))
      adjustments.add(path, FOLDER, { mode: folder.mode })
  }

  // An undo may change a file that still has another name, in whose place an old file is to be restored. That step
  // expects the file as it is now, so it comes first.
  const restores = actions.count("restore") > 0
  const moves = Array.from(stepsFor("move"), (step): Step => {
    if (!restores || step.kind !== "move" || Object.keys(step.attributes).length === 0) return step
    adjustments.add(step.path, step.found, step.attributes, step.id)
    return { ...step, attributes: {} }
  })
  function* links(toEarlier: boolean): Generator<Step> {
    for (const step of stepsFor("link"))
      if (step.kind === "link" && (step.earlier !== undefined) === toEarlier) yield step
  }
  const vacated = allAncestors(moves.flatMap((step) => (step.kind === "move" ? step.from : [])))
  const [afterMoves, last]: [Step[], Step[]] = [[], []]
  const makesWay = (path: string): boolean => [path, ...ancestorsOf(path)].some((each) => deleted.replaced.has(each))
  function* firstRemovals(): Generator<Step> {
    for (const step of stepsFor("delete")) {
      const { path, found } = step
      // A part may be resumed, so it is cleared last.
      if (found?.kind === "leftover" && isPart(path) && !deleted.folders.has(parentOf(path))) last.push(step)
      else if (deletesLast && !makesWay(path)) last.push(step)
      else if (vacated.size > 0 && vacated.has(path)) afterMoves.push(step)
      else yield step
    }
  }
  const removals = sorted(firstRemovals(), (a, b) => outerFirst(b.path, a.path))
  const mkdirs = byPath([...stepsFor("mkdir")])
  const root = mkdirs[0]?.path === ROOT ? mkdirs.shift() : undefined
  const adjusting = [...adjustments.steps.values()]
  const ofFiles = adjusting.filter(({ found }) => found?.kind !== "folder")
  return {
    rootMode: root?.kind === "mkdir" ? root.mode : OWNER,
    clearing: oneAfterAnother(
      () => byPath(opening),
      () => removals,
      () => [...mkdirs, ...moves, ...byPath(afterMoves).reverse()],
    ),
    writing: oneAfterAnother(
      () => stepsFor("copy", "symlink", "restore"),
      () => links(true),
      () => (restores ? [] : ofFiles),
    ),
    linking: [...links(false), ...(restores ? ofFiles : [])],
    closing: [
      ...byPath(last).reverse(),
      ...byPath(adjusting.filter(({ found }) => found?.kind === "folder")).reverse(),
    ],
    onAbort: byPath(onAbort).reverse(),
    altered,
    settles: adjustments.settles,
  }
}
