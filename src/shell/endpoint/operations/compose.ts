// Finds out what the sources are, and lays them out as one tree.
import { randomUUID } from "node:crypto"
import { dirname, join, resolve } from "node:path"
import { Filter } from "../../../core/sync/filter/filter.ts"
import type { Rule } from "../../../core/sync/model/options.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import { type Composition, type Placing, placingOf, type Sources } from "../../../core/sync/model/sources.ts"
import { asLatin1 } from "../../../core/text/bytes.ts"
import { compileGlob } from "../../../core/text/glob.ts"
import type { Layout } from "../../disk/composed.ts"
import type { Base } from "../../disk/cursor.ts"
import { closing, type Disk, type Stat } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import { examinePath, follow } from "../../disk/symlinks.ts"
import { describeError, errorCode, systemError } from "../../process/system-error.ts"
import type { Thread } from "./thread.ts"

interface Job {
  readonly sources: Sources & { readonly folder: string }
  readonly rules: ReadonlyArray<Rule>
  /** The paths come from a file. */
  readonly isList: boolean
}

/** Not `join`, which would take `link/..` for nothing at all. */
const startingAt = (folder: string, path: string): string => (path.startsWith("/") ? path : `${folder}/${path}`)

/** As a shell would: `*` matches no dot at the start of a name, and a pattern that matches nothing stays as it is. */
const expand = (disk: Disk, folder: string, given: string): ReadonlyArray<string> => {
  if (!/[*?[\\]/.test(given)) return [given]
  let paths = [""]
  for (const [index, pattern] of given.split("/").entries()) {
    const matches = compileGlob(pattern, "rsync")
    const isMeant = (name: string): boolean => matches(name) && (name[0] !== "." || pattern[0] === ".")
    const namesIn = (path: string): ReadonlyArray<string> =>
      /[*?[]/.test(pattern.replace(/\\./g, ""))
        ? (attempted(() => closing(disk.open(startingAt(folder, path)), (each) => each.list())) ?? [])
            .filter(isMeant)
            .sort()
        : [pattern.replace(/\\(.)/g, "$1")]
    paths = paths
      .map((path) => (index === 0 ? path : `${path}/`))
      .flatMap((path) => namesIn(path).map((name) => path + name))
  }
  const exists = (path: string): boolean =>
    attempted(() => examinePath(disk, startingAt(folder, path).replace(/\/$/, "/."))) !== undefined
  const found = paths.filter(exists)
  return found.length > 0 ? found : [given]
}

class Composer {
  readonly parts: Array<Layout["parts"][number]> = []
  readonly missing: Array<Composition["missing"][number]> = []
  readonly skipped: string[] = []
  /** The real folder that the first part's path starts from. */
  top: string | undefined
  spelling: string | undefined
  readonly #disk: Disk
  readonly #sources: Job["sources"]
  readonly #filter: Filter
  readonly #isList: boolean
  readonly #realPaths = new Map<string, string>()
  readonly #implied = new Set<string>()
  #impliesTop = false

  constructor(disk: Disk, { sources, rules, isList }: Job) {
    this.#isList = isList
    this.#disk = disk
    this.#sources = sources
    this.#filter = new Filter(rules, [])
  }

  add(given: string): void {
    try {
      this.#add(given, placingOf(given, this.#sources.relative))
    } catch (error) {
      // A list may have been saved as Latin-1, or with spaces at the end of a line.
      const meant = this.#isList && errorCode(error) === "ENOENT" && asLatin1(given).replace(/(?<=[^/.\s])\s+$/, "")
      if (meant && meant !== given) return this.add(meant)
      if (!this.#sources.ignoresMissing || errorCode(error) !== "ENOENT")
        this.missing.push([given, describeError(error)])
    }
  }

  #realPath(top: string, names: ReadonlyArray<string>): string {
    const path = [startingAt(this.#sources.folder, top), ...names].join("/")
    if (!this.#realPaths.has(path)) this.#realPaths.set(path, this.#disk.realPath(path))
    return this.#realPaths.get(path)!
  }

  #look({ top, names, isContents }: Placing, path: string): readonly [origin: string, Stat] {
    const origin = isContents
      ? this.#realPath(top, names)
      : join(this.#realPath(top, names.slice(0, -1)), names.at(-1)!)
    const stat = examinePath(this.#disk, origin)
    if (!stat || (isContents && stat.kind !== "folder")) throw systemError(stat ? "ENOTDIR" : "ENOENT")
    const link = stat.kind === "symlink" && { path, origin, target: stat.target }
    return (link && follow(this.#disk, link, this.#sources.follows)) || [origin, stat]
  }

  #add(given: string, placing: Placing): void {
    const { top, names, isContents, impliesTop } = placing
    const { folders, name } = this.#sources
    const path = names.join("/") || ROOT
    this.#impliesTop ||= impliesTop
    const [origin, { kind, device }] = this.#look(placing, path)
    if (kind === "folder" && folders === "skipped") return void this.skipped.push(given)
    // What is left out brings no folders along. A name by itself is left to the scan, which counts it.
    if (path !== ROOT && (names.length > 1 || name !== undefined) && this.#filter.excludes(path, kind === "folder"))
      return
    this.top ??= this.#realPath(top, [])
    this.spelling ??= resolve(this.#sources.folder, top)
    for (let length = this.#impliesTop ? 0 : 1; length < names.length; length++) {
      const way = names.slice(0, length)
      const part = { path: way.join("/") || ROOT, origin: this.#realPath(top, way), depth: "implied" } as const
      if (!this.#implied.has(part.path)) this.parts.push(part)
      this.#implied.add(part.path)
    }
    const depth = folders === "whole" ? "all" : isContents ? "one" : "none"
    this.parts.push(kind === "folder" ? { path, origin, depth, device } : { path: name ?? path, origin })
  }
}

export interface Composed {
  readonly base: Base
  readonly composition: Composition
  /** A real folder on the disk of the first part. */
  readonly first: string
}

export const compose = ({ disk, checkpoint }: Thread, job: Job): Composed => {
  const { paths, folder, wildcards, follows, oneFileSystem, name } = job.sources
  const composer = new Composer(disk, job)
  for (const given of wildcards ? paths.flatMap((path) => expand(disk, folder, path)) : paths) {
    checkpoint()
    composer.add(given)
  }
  const { parts, missing, skipped, top = "/" } = composer
  const json = JSON.stringify({ parts, follows, oneFileSystem, name } satisfies Layout)
  const bytes = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(json)))
  bytes.write(json)
  const first = parts.find(({ depth }) => depth !== "implied")
  return {
    base: {
      folder: parts.find(({ path }) => path === ROOT)?.origin ?? top,
      spelling: composer.spelling,
      layout: { id: randomUUID(), bytes },
    },
    composition: { parts, missing, skipped },
    first: !first ? top : first.depth ? first.origin : dirname(first.origin),
  }
}
