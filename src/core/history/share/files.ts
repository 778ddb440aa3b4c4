// Which files of the shared place to read, to join and to drop. None is ever changed or overwritten.
import type { Header } from "./segment.ts"

export interface Listed {
  readonly name: string
  readonly size: number
  /** When it was modified, in seconds. */
  readonly time: number
}

export interface PlaceFile extends Listed {
  /** `MACHINE-FILE`, both random. A cloud drive's "conflicted copy" has the same id under another name. */
  readonly id: string
  readonly machine: string
}

/** Why a file is of no use. A wrong key looks like damage. */
export type Flaw = "incomplete" | "damaged" | "newer"

/** By the file's name. */
type Flaws = ReadonlyMap<string, Flaw>

/** What a machine remembers of the place. */
export interface Known {
  /** The files that it has taken in. */
  readonly seen: ReadonlyArray<string>
  /** Its own, by name, each with its size and time when it was last known to be whole. */
  readonly own: Readonly<Record<string, string>>
}

/** A tier holds files within this factor in size. Once it has `from`, its oldest `FAN` become one, which others have mostly seen. */
const JOINING = { fan: 6, from: 10, leastBytes: 1024, fullBytes: 256 << 10 }
/** The files that a late one covers may have left the place long before it arrives. */
const MOST_VANISHED = 500

export const fileNameOf = (id: string): string => `${id}.hyla`

export const placeFiles = (listing: ReadonlyArray<Listed>): ReadonlyArray<PlaceFile> =>
  listing.flatMap((file) => {
    const [id, machine] = /^([\da-f]{8})-[\da-f]{16}(?=.*\.hyla)/.exec(file.name) ?? []
    return id && machine ? { ...file, id, machine } : []
  })

export const stampOf = ({ size, time }: Listed): string => `${size} ${time}`

/** Those not seen, and any of its own that has changed or come back: nobody else could mend that. */
export const toRead = (
  files: ReadonlyArray<PlaceFile>,
  { seen, own }: Known,
  isOwn: (file: PlaceFile) => boolean,
): ReadonlyArray<PlaceFile> => {
  const isSeen = new Set(seen)
  return files.filter((file) => !isSeen.has(file.id) || (isOwn(file) && own[file.name] !== stampOf(file)))
}

export const isCovered = ({ covers }: Header, seen: ReadonlySet<string>): boolean =>
  covers.length > 0 && covers.every((id) => seen.has(id))

/**
 * Whether the place has lost something that the machine wrote. Not if it has files of that machine which are news to
 * it: then this is a clone or an old backup, and the files were joined.
 */
export const hasLost = (files: ReadonlyArray<PlaceFile>, machine: string, { seen, own }: Known): boolean => {
  const [isThere, isSeen] = [new Set(files.map(({ id }) => id)), new Set(seen)]
  const written = placeFiles(Object.keys(own).map((name) => ({ name, size: 0, time: 0 })))
  return (
    written.some((file) => file.machine === machine && !isThere.has(file.id)) &&
    files.every((file) => file.machine !== machine || isSeen.has(file.id))
  )
}

/** Whether one of its own files cannot be read. One that it never knew whole may still be on its way, unless it is damaged. */
export const hasFlawedOwn = (
  files: ReadonlyArray<PlaceFile>,
  machine: string,
  { own }: Known,
  flawed: Flaws,
): boolean =>
  files.some((file) =>
    file.name in own ? flawed.has(file.name) : file.machine === machine && flawed.get(file.name) === "damaged",
  )

/** Those of a machine's own files that can go once it has sent everything again. */
export const superseded = (
  own: ReadonlyArray<PlaceFile>,
  seen: ReadonlySet<string>,
  flawed: Flaws,
): ReadonlyArray<PlaceFile> => own.filter(({ id, name }) => seen.has(id) || flawed.get(name) === "damaged")

/** Groups of a machine's own files, each to become one. So each use is written again only a few times. */
export const toJoin = (own: ReadonlyArray<PlaceFile>): ReadonlyArray<ReadonlyArray<PlaceFile>> => {
  const { fan, from, leastBytes, fullBytes } = JOINING
  const tiers: PlaceFile[][] = []
  for (const file of own.filter(({ size }) => size < fullBytes).sort((a, b) => a.time - b.time))
    (tiers[Math.floor(Math.log(Math.max(file.size / leastBytes, 1)) / Math.log(fan))] ??= []).push(file)
  return tiers.flatMap((tier) => (tier.length >= from ? [tier.slice(0, fan + tier.length - from)] : []))
}

/** `seen` has the oldest first. */
export const stillWorthKnowing = (seen: Iterable<string>, files: ReadonlyArray<PlaceFile>): ReadonlyArray<string> => {
  const isThere = new Set(files.map(({ id }) => id))
  const all = [...seen]
  return [...all.filter((id) => !isThere.has(id)).slice(-MOST_VANISHED), ...all.filter((id) => isThere.has(id))]
}
