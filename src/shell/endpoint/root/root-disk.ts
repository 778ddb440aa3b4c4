// The disk that a root is on: what its type says, what is remembered of it, and what trying it shows.
import { basename, dirname } from "node:path"
import * as Effect from "effect/Effect"
import { findAbsentDisk } from "../../../core/sync/guards/absent-disk.ts"
import { trialName } from "../../../core/sync/model/own-names.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import { asSource, type Traits, traitsOf } from "../../../core/sync/model/traits.ts"
import { closing, type Mount, type Volume } from "../../disk/disk.ts"
import { attempted } from "../../disk/errors.ts"
import type { Purpose } from "../interface/endpoint.ts"
import { ownXattrsOf } from "../operations/attributes.ts"
import type { RunSettings } from "../operations/workspace.ts"
import { DiskNotes, type Tried } from "./disk-notes.ts"
import { learnTraits } from "./learn-traits.ts"
import { hashOf, type Location } from "./locate.ts"
import type { Machine } from "../workers/machine.ts"

type Facts = Pick<
  RootInfo,
  | "traits"
  | "space"
  | "mountPoint"
  | "mountsBelow"
  | "readOnlyBelow"
  | "absentDisk"
  | "obstacle"
  | "above"
  | "hasMoreToLearn"
>

/** By their paths from the root, the innermost first. Of several in one place, the last is on top. */
const mountsBelow = ({ kind, path }: Location, volume: Volume): ReadonlyArray<readonly [string, Mount]> => {
  const start = path === "/" ? 1 : path.length + 1
  const mounts = kind === "folder" ? volume.mountsBelow : []
  return [...new Map(mounts.map((mount) => [mount.point.slice(start), mount]))].sort(([a], [b]) => b.length - a.length)
}

export const mountFacts = (
  location: Location,
  volume: Volume,
): Pick<Facts, "space" | "mountsBelow" | "readOnlyBelow"> & { readonly mountPoint: string } => {
  const below = mountsBelow(location, volume)
  return {
    space: volume.space,
    mountPoint: volume.point,
    mountsBelow: below.map(([path]) => path),
    readOnlyBelow: below.flatMap(([path, { isReadOnly }]) => (isReadOnly ? path : [])),
  }
}

export class RootDisk {
  readonly volume: Volume
  traits: Traits
  readonly #machine: Machine
  readonly #location: Location
  readonly #purpose: Purpose
  readonly #state: string | undefined
  readonly #notes: DiskNotes
  /** Under which the disk's trial is remembered: its volume and our user. Missing for a disk that needs no trial. */
  readonly #key: string | undefined
  #tried: Tried | undefined

  /** `state` is the state folder, if there is one to use. */
  constructor(machine: Machine, location: Location, purpose: Purpose, state: string | undefined) {
    const { disk } = machine.pool
    this.#machine = machine
    this.#location = location
    this.#purpose = purpose
    this.#state = state
    this.#notes = new DiskNotes(disk, state)
    this.volume = disk.volume(location.nearest)
    this.#key = traitsOf(this.volume.type).knownBy === "type" ? undefined : `${this.volume.id()}\0${disk.account().uid}`
    this.#tried = this.#key === undefined ? undefined : this.#notes.trialOf(this.#key)
    this.traits = this.#traitsNow()
  }

  facts(): Facts {
    const facts = { traits: this.traits, ...mountFacts(this.#location, this.volume) }
    const { mountPoint } = facts
    if (this.#purpose === "source" || this.#location.cause !== undefined) return facts
    const lastMountPoint = this.#notes.mountPointOf(this.#location.path)
    const unmounted = this.#machine.pool.disk.unmountedPoints()
    return {
      ...facts,
      absentDisk: findAbsentDisk({ ...this.#location, mountPoint, unmounted, lastMountPoint }),
      obstacle: this.#obstacle(),
      above: this.#location.kind === "missing" ? attempted(() => this.#nearestFolder()) : undefined,
      hasMoreToLearn: this.#purpose === "change" && (this.#key !== undefined || lastMountPoint !== this.#pointToNote()),
    }
  }

  /** The mounts below the root are not tried, but go by their type. */
  disks(): RunSettings["disks"] {
    return [
      ...mountsBelow(this.#location, this.volume).map(([path, { type }]) => [path, traitsOf(type)] as const),
      [ROOT, this.traits],
    ]
  }

  /** The disk is tried once each time that it is mounted, since other options may make it another disk. */
  learn(): Effect.Effect<void, unknown> {
    return Effect.gen(this, function* () {
      const { pool, id } = this.#machine
      const { path, nearest } = this.#location
      const point = this.#pointToNote()
      if (this.#notes.mountPointOf(path) !== point) this.#notes.noteMountPoint(path, point)
      if (this.#key === undefined) return
      // Where the destination is still to be made, the trial is held in the folder above, which other runs may share.
      const name = trialName(hashOf(basename(path), 16))
      for (const folder of [nearest, dirname(nearest)]) yield* pool.run("clearTrial", { folder, name }, "light")
      const { mountId } = closing(pool.disk.open(nearest), (folder) => folder.facts())
      const mounting = mountId && `${id} ${mountId}`
      if (mounting !== undefined && mounting === this.#tried?.mounting) return
      const findings = yield* pool.run("trial", { folder: nearest, name }, "heavy")
      if (!findings) return
      this.#notes.noteTrial(this.#key, (this.#tried = { findings, mounting }))
      this.traits = this.#traitsNow()
    })
  }

  #nearestFolder(): Facts["above"] {
    return closing(this.#machine.pool.disk.open(this.#location.nearest), (folder) => {
      const { mode, uid, gid, time } = folder.stat()
      return { kind: "folder", mode, uid, gid, time, xattrs: ownXattrsOf(folder) }
    })
  }

  #traitsNow(): Traits {
    const found = this.#tried?.findings
    const ofTrial =
      found &&
      ((guess: Traits): Traits =>
        this.#purpose === "source" ? asSource(guess, found) : { ...guess, ...found, knownBy: "trial" })
    return learnTraits(this.#machine.pool.disk, this.#location.nearest, this.volume.type, ofTrial)
  }

  /** A disk that holds the system or the note itself cannot be absent while the note is there. */
  #pointToNote(): string | undefined {
    const { point } = this.volume
    return point === "/" || this.#state === undefined || `${this.#state}/`.startsWith(`${point}/`) ? undefined : point
  }

  #obstacle(): string | undefined {
    const { kind, nearest } = this.#location
    if (this.volume.isReadOnly && (kind === "missing" || this.volume.mountsBelow.length === 0))
      return "its disk is read-only"
    const isShut =
      kind === "missing" &&
      attempted(() => closing(this.#machine.pool.disk.open(nearest), (folder) => !folder.canWrite()))
    return isShut ? `cannot start: permission denied in ${nearest}` : undefined
  }
}
