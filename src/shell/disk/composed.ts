// Reads a source that is put together from parts as if it were one tree.
import { basename, dirname, join } from "node:path"
import { isWithin, joinPath, nameOf, parentOf, ROOT } from "../../core/sync/model/path.ts"
import type { Part, Sources } from "../../core/sync/model/sources.ts"
import { systemError } from "../process/system-error.ts"
import { type Base, Cursor, checked, type Name, type Reader, type SharedLayout } from "./cursor.ts"
import type { Disk, OpenFolder, Stat } from "./disk.ts"
import { follow } from "./symlinks.ts"

export interface Layout extends Pick<Sources, "follows" | "oneFileSystem" | "name"> {
  /** A folder comes with its device, which is the one that `oneFileSystem` stays on. */
  readonly parts: ReadonlyArray<Part & { readonly device?: number | undefined }>
}

/** A real folder: `path` below `anchor`, which is absolute. */
interface Site {
  readonly anchor: string
  readonly path: string
}

/** A real folder whose contents belong in a folder of the copy. */
interface Layer extends Site {
  /** The place of its part among the others. */
  readonly rank: number
  /** The real folders in which a symlink was followed on the way here. */
  readonly trail: ReadonlyArray<string>
}

/** An entry that may be the one under a name: a part, or else what a layer holds. */
interface Candidate extends Layer {
  readonly name: string
  readonly isPart?: boolean
}

/** One folder of the copy. */
interface View {
  readonly path: string
  readonly layers: ReadonlyArray<Layer>
  /** The layers by the names that they hold, once they have been listed. */
  index?: ReadonlyMap<string, ReadonlyArray<Layer>>
}

/** The ranks of the parts, by folder and then by name. */
type Named = ReadonlyMap<string, ReadonlyMap<string, ReadonlyArray<number>>>

const append = <A>(lists: Map<string, A[]>, key: string, item: A): void => {
  if (!lists.get(key)?.push(item)) lists.set(key, [item])
}

let last:
  | { readonly id: string; readonly layout: Layout; readonly named: Named; readonly tops: ReadonlyArray<number> }
  | undefined

const unpack = ({ id, bytes }: SharedLayout): NonNullable<typeof last> => {
  if (last?.id === id) return last
  const layout = JSON.parse(Buffer.from(bytes).toString()) as Layout
  const [named, tops] = [new Map<string, Map<string, number[]>>(), new Array<number>()]
  layout.parts.forEach(({ path }, rank) => {
    if (path === ROOT) return void tops.push(rank)
    if (!named.has(parentOf(path))) named.set(parentOf(path), new Map())
    append(named.get(parentOf(path))!, nameOf(path), rank)
  })
  return (last = { id, layout, named, tops })
}

/** Each holds a few descriptors. */
const MOST_CURSORS = 2

class Composed implements Reader {
  readonly root: OpenFolder
  readonly #disk: Disk
  readonly #top: string
  readonly #layout: Layout
  readonly #named: Named
  readonly #cursors = new Map<string, Cursor>()
  /** From the root down to the folder that was last asked for. */
  readonly #views: View[]

  constructor(disk: Disk, top: string, shared: SharedLayout) {
    const { layout, named, tops } = unpack(shared)
    this.root = disk.open(top)
    this.#disk = disk
    this.#top = top
    this.#layout = layout
    this.#named = named
    this.#views = [{ path: ROOT, layers: tops.flatMap((rank) => this.#layerOfPart(rank)) }]
  }

  folder(path: string): OpenFolder {
    return this.#open(this.#view(path).layers[0] ?? { anchor: this.origins(path)[0]!, path: ROOT })
  }

  plainFolder(path: string): OpenFolder | undefined {
    const { layers } = this.#view(path)
    const isPlain =
      layers.length === 1 && this.#layout.parts[layers[0]!.rank]!.depth === "all" && !this.#named.has(path)
    return isPlain ? this.#open(layers[0]!) : undefined
  }

  origins(path: string): ReadonlyArray<string> {
    const { layers } = this.#view(path)
    if (layers.length > 0) return layers.map(({ anchor, path: below }) => join(anchor, below))
    const [first] = path === ROOT ? [] : this.#examine(parentOf(path), nameOf(path))
    return [first ? join(first[0].anchor, first[0].path, first[0].name) : this.#top]
  }

  names(folder: string): ReadonlyArray<string> {
    const view = this.#view(folder)
    const listed = view.layers.length === 1 ? this.#open(view.layers[0]!).list() : [...this.#indexOf(view).keys()]
    const named = this.#named.get(folder)
    return named ? [...new Set([...listed, ...named.keys()])] : listed
  }

  isPartial(folder: string): boolean {
    return this.#view(folder).layers.length === 0
  }

  isUnfiltered(folder: string, name: string): boolean {
    if (this.#layout.name !== undefined) return true
    return (
      this.#named
        .get(folder)
        ?.get(name)
        ?.some((rank) => this.#layout.parts[rank]!.depth === "implied") ?? false
    )
  }

  within(folder: string, name: string): Name {
    const candidates = this.#candidates(this.#view(folder), name)
    const isSettled = candidates.length === 1 && this.#layout.follows.length === 0
    const found = isSettled ? [] : this.#examine(folder, name)
    const winner = isSettled ? candidates[0] : (found.find(([, { kind }]) => kind === "folder") ?? found[0])?.[0]
    if (!winner) throw systemError("ENOENT")
    return [this.#open(winner), winner.name]
  }

  locate(path: string): Name {
    return this.within(parentOf(path), checked(nameOf(path)))
  }

  close(): void {
    for (const cursor of this.#cursors.values()) cursor.close()
    this.root.close()
  }

  #open({ anchor, path }: Site): OpenFolder {
    let cursor = this.#cursors.get(anchor)
    if (!cursor) {
      cursor = new Cursor(this.#disk, { folder: anchor })
      const [oldest] = this.#cursors.size === MOST_CURSORS ? this.#cursors : []
      if (oldest && this.#cursors.delete(oldest[0])) oldest[1].close()
      this.#cursors.set(anchor, cursor)
    }
    return cursor.folder(path)
  }

  #layerOfPart(rank: number): ReadonlyArray<Layer> {
    const { origin, depth } = this.#layout.parts[rank]!
    return depth === "one" || depth === "all" ? [{ anchor: origin, path: ROOT, rank, trail: [] }] : []
  }

  #indexOf(view: View): NonNullable<View["index"]> {
    if (view.index) return view.index
    const index = new Map<string, Layer[]>()
    for (const layer of view.layers) for (const name of this.#open(layer).list()) append(index, name, layer)
    return (view.index = index)
  }

  #candidates(view: View, name: string): ReadonlyArray<Candidate> {
    const layers = view.layers.length > 1 ? (this.#indexOf(view).get(name) ?? []) : view.layers
    const held = layers.map((layer) => ({ ...layer, name }))
    const parts = this.#named
      .get(view.path)
      ?.get(name)
      ?.map((rank): Candidate => {
        const { origin } = this.#layout.parts[rank]!
        return { anchor: dirname(origin), path: ROOT, name: basename(origin), rank, trail: [], isPart: true }
      })
    return parts ? [...held, ...parts].sort((a, b) => a.rank - b.rank) : held
  }

  /** The candidates that exist, each with what it is. One that is a symlink to be followed is where that leads. */
  #examine(folder: string, name: string): ReadonlyArray<readonly [Candidate, Stat]> {
    return this.#candidates(this.#view(folder), name).flatMap(
      (candidate): ReadonlyArray<readonly [Candidate, Stat]> => {
        const stat = this.#open(candidate).examine(candidate.name)
        if (stat?.kind !== "symlink") return stat ? [[candidate, stat] as const] : []
        const holder = join(candidate.anchor, candidate.path)
        const link = { path: joinPath(folder, name), origin: join(holder, candidate.name), target: stat.target }
        const [real, behind] = follow(this.#disk, link, this.#layout.follows) ?? []
        if (!behind || real === undefined) return [[candidate, stat] as const]
        const trail = [...candidate.trail, holder]
        if (trail.some((each) => real === "/" || isWithin(each, real)))
          throw new Error(`it is a loop of symlinks: it leads back to ${real}`)
        return [[{ ...candidate, anchor: dirname(real), path: ROOT, name: basename(real), trail }, behind] as const]
      },
    )
  }

  #layersIn(view: View, name: string): ReadonlyArray<Layer> {
    const { parts, follows, oneFileSystem } = this.#layout
    const layerOf = (candidate: Candidate, device?: number): ReadonlyArray<Layer> => {
      const { anchor, path, rank, trail, isPart } = candidate
      if (isPart) return this.#layerOfPart(rank)
      const isEntered = parts[rank]!.depth === "all" && (!oneFileSystem || device === parts[rank]!.device)
      return isEntered ? [{ anchor, path: joinPath(path, candidate.name), rank, trail }] : []
    }
    const candidates = this.#candidates(view, name)
    // The usual case needs no look at the disk. If it is no folder, opening it will fail.
    if (candidates.length === 1 && follows.length === 0 && !oneFileSystem) return layerOf(candidates[0]!)
    return this.#examine(view.path, name).flatMap(([each, { kind, device }]) =>
      kind === "folder" ? layerOf(each, device) : [],
    )
  }

  #view(path: string): View {
    const views = this.#views
    if (views.at(-1)!.path === path) return views.at(-1)!
    while (!isWithin(path, views.at(-1)!.path)) views.pop()
    for (const name of path === ROOT ? [] : path.split("/").slice(views.length - 1)) {
      const above = views.at(-1)!
      views.push({ path: joinPath(above.path, name), layers: this.#layersIn(above, checked(name)) })
    }
    return views.at(-1)!
  }
}

export const readerOf = (disk: Disk, base: Base): Reader =>
  base.layout ? new Composed(disk, base.folder, base.layout) : new Cursor(disk, base)
