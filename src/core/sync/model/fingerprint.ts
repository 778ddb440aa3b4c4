// Between machines, a subtree that is the same on both sides costs a fingerprint and no listing. A fingerprint is the
// sum of a hash of each entry with its path, so entries may come in any order and a folder's includes all below it.
// The hash has 128 bits and a seed that is drawn for the run.
import { textToBytes } from "../../text/bytes.ts"
import type { Agreed } from "./agreement.ts"
import type { Copyable } from "./entry.ts"
import type { SyncOptions } from "./options.ts"
import { SECOND } from "./time.ts"
import type { Account, Traits } from "./traits.ts"

/** What is hashed beside names, kinds, sizes and targets: just what the planner would compare. */
export interface PrintSettings {
  readonly seed: ReadonlyArray<number>
  readonly modes: boolean
  /** The kinds whose times count. */
  readonly timed: ReadonlyArray<Copyable["kind"]>
  /** In nanoseconds. */
  readonly resolution: number
}

/** An owner, a group, and the four words of the sum for their entries. The two machines may number them differently. */
export type OwnedSum = readonly [uid: number, gid: number, ...words: number[]]

export interface Print extends Agreed {
  readonly sums: ReadonlyArray<OwnedSum>
  /** It holds something that only the planner can judge, such as a hard link. */
  readonly isSpoilt: boolean
}

export const printSettingsFor = (
  seed: ReadonlyArray<number>,
  options: SyncOptions,
  source: Traits,
  destination: Traits,
): PrintSettings => {
  const { perms, executability, noTimes, omitDirTimes, omitLinkTimes, asRsync } = options
  const isTimed = {
    file: true,
    folder: !noTimes && !omitDirTimes,
    symlink: !noTimes && !omitLinkTimes && destination.symlinkAttributes,
  }
  return {
    seed,
    modes: (perms || executability === true) && destination.modes,
    timed: (["file", "folder", "symlink"] as const).filter((kind) => isTimed[kind]),
    resolution: Math.max(source.resolution, destination.resolution, asRsync?.exactTimes === false ? SECOND : 1),
  }
}

const KINDS = { file: 1, folder: 2, symlink: 3 }
const WORD = 2 ** 32

/** Sums up the entries of one folder. */
export class Printer {
  readonly counts: Record<keyof Agreed, number> = { unchanged: 0, excluded: 0, files: 0 }
  isSpoilt = false
  readonly #settings: PrintSettings
  readonly #start: Int32Array
  readonly #state = new Int32Array(4)
  readonly #sums: number[][] = []

  constructor(settings: PrintSettings, folder: string) {
    this.#settings = settings
    this.#state.set(settings.seed)
    this.#mixText(folder)
    this.#start = this.#state.slice()
  }

  /** The name is in `bytes`, from `at` up to a NUL. */
  addFile(
    bytes: Uint8Array,
    at: number,
    mode: number,
    uid: number,
    gid: number,
    seconds: number,
    nanos: number,
    size: number,
  ): void {
    this.#state.set(this.#start)
    while (bytes[at] !== 0) this.#mix(bytes[at++]!)
    this.#mix(0)
    this.#finish("file", mode, uid, gid, seconds, nanos, size)
  }

  add(name: string, entry: Copyable): void {
    const { kind, mode, uid, gid, time, xattrs = {} } = entry
    this.#state.set(this.#start)
    this.#mixText(name)
    if (kind === "symlink") this.#mixText(entry.target)
    for (const key of Object.keys(xattrs).sort()) for (const text of [key, xattrs[key]!]) this.#mixText(text)
    this.#finish(kind, mode, uid, gid, time[0], time[1], kind === "file" ? entry.size : 0)
  }

  print(): Print {
    return { ...this.counts, sums: this.#sums as unknown as OwnedSum[], isSpoilt: this.isSpoilt }
  }

  /** Each word has a multiplier and a shift of its own, so that no change to the input cancels out in all four. */
  #mix(word: number): void {
    const state = this.#state
    const a = Math.imul(state[0]! ^ word, 0x9e3779b1)
    const b = Math.imul(state[1]! ^ word, 0x85ebca6b)
    const c = Math.imul(state[2]! ^ word, 0xc2b2ae35)
    const d = Math.imul(state[3]! ^ word, 0x27d4eb2f)
    state[0] = (a ^ (a >>> 15)) + d
    state[1] = (b ^ (b >>> 13)) + state[0]!
    state[2] = (c ^ (c >>> 16)) + state[1]!
    state[3] = d ^ (d >>> 14)
  }

  #mixText(text: string): void {
    for (const byte of textToBytes(text)) this.#mix(byte)
    this.#mix(0)
  }

  #finish(
    kind: Copyable["kind"],
    mode: number,
    uid: number,
    gid: number,
    seconds: number,
    nanos: number,
    size: number,
  ): void {
    const { modes, timed, resolution } = this.#settings
    const whole = timed.includes(kind) ? Math.floor(seconds / Math.ceil(resolution / SECOND)) : 0
    this.#mix((KINDS[kind] << 12) | (modes && kind !== "symlink" ? mode : 0))
    this.#mix(whole | 0)
    this.#mix(Math.floor(whole / WORD))
    this.#mix(timed.includes(kind) ? Math.floor(nanos / resolution) : 0)
    this.#mix(size | 0)
    this.#mix(Math.floor(size / WORD))
    for (let round = 0; round < 3; round++) this.#mix(this.#state[2]!)
    addTo(this.#sums, uid, gid, this.#state, 0)
    this.counts.unchanged++
    if (kind !== "folder") this.counts.files++
    // Whether a set-id bit may stay depends on the file's owner.
    if (kind === "file" && (mode & 0o6000) !== 0) this.isSpoilt = true
  }
}

/** Beyond so many owners in one subtree, a listing is the simpler way. */
const MOST_OWNERS = 64

const addTo = (sums: number[][], uid: number, gid: number, words: ArrayLike<number>, from: number): void => {
  let at = 0
  while (at < sums.length && (sums[at]![0] !== uid || sums[at]![1] !== gid)) at++
  const sum = (sums[Math.min(at, MOST_OWNERS)] ??= [uid, gid, 0, 0, 0, 0])
  for (let word = 0; word < 4; word++) sum[2 + word] = (sum[2 + word]! + words[from + word]!) | 0
}

export const joinPrints = (a: Print, b: Print): Print => {
  const sums = a.sums.map((sum) => [...sum])
  for (const sum of b.sums) addTo(sums, sum[0], sum[1], sum, 2)
  return {
    unchanged: a.unchanged + b.unchanged,
    excluded: a.excluded + b.excluded,
    files: a.files + b.files,
    sums: sums as unknown as OwnedSum[],
    isSpoilt: a.isSpoilt || b.isSpoilt,
  }
}

/** Whose numbers count, and what the source's are on the destination's machine. */
export interface Ownership {
  readonly users: boolean
  readonly groups: boolean
  readonly account: Account
  readonly user: (uid: number) => number
  readonly group: (gid: number) => number
}

/** Whether the planner would find nothing to do below two folders. */
export const printsAgree = (
  source: Print,
  destination: Print,
  { users, groups, account, user, group }: Ownership,
): boolean => {
  if ([source, destination].some(({ isSpoilt, sums }) => isSpoilt || sums.length > MOST_OWNERS)) return false
  const ours = source.sums.map(([uid, gid, ...words]): OwnedSum => [user(uid), group(gid), ...words])
  // Anyone but root can give a file only a group that they are in.
  const setsUsers = users && account.uid === 0
  const setsGroups = groups && (account.uid === 0 || ours.some(([, gid]) => account.groups.includes(gid)))
  const asText = (owned: ReadonlyArray<OwnedSum>): string => {
    const sums: number[][] = []
    for (const sum of owned) addTo(sums, setsUsers ? sum[0] : 0, setsGroups ? sum[1] : 0, sum, 2)
    return sums.map(String).sort().join(" ")
  }
  return source.unchanged === destination.unchanged && asText(ours) === asText(destination.sums)
}
