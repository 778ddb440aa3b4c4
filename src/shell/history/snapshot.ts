// The snapshot, which is the truth, and the index, which is made from it and counts only while it names it.
import { closeSync, constants, fstatSync, openSync, readSync, statSync } from "node:fs"
import { buildIndex } from "../../core/history/index/build.ts"
import { bytesOf, type IndexSizes } from "../../core/history/index/layout.ts"
import { Index } from "../../core/history/index/reader.ts"
import { type HistoryState, stateLines, parseHeader } from "../../core/history/state.ts"
import { FORMAT_VERSION, parseRecord, SHARED_VERSION } from "../../core/history/record.ts"
import type { UseList } from "../../core/history/use-set.ts"
import { writeAll } from "../process/output.ts"
import { fileLines, firstLineOf, ifThere, replaceFile, replaceLines } from "./files.ts"
import type { Store } from "./layout.ts"
import { StoreError } from "./store-error.ts"

/** Changes whenever the snapshot does, by an editor too. Nothing, if there is no snapshot. */
export const snapshotStamp = (store: Store): string | undefined => {
  const stats = statSync(store.snapshot, { throwIfNoEntry: false })
  return stats && `${stats.size} ${stats.mtimeMs}`
}

export const refuseNewerFormat = (store: Store): void => {
  const version = parseHeader(firstLineOf(store.snapshot))?.version ?? FORMAT_VERSION
  if (version > SHARED_VERSION) {
    throw new StoreError("refused", `${store.snapshot}: a newer hyla wrote this (format ${version}); upgrade this one`)
  }
}

/** They stand before the uses, so this reads little. Nothing, if the history has never been shared. */
export const readRemovalCounts = (store: Store): HistoryState["removalCounts"] => {
  if (parseHeader(firstLineOf(store.snapshot))?.version !== SHARED_VERSION) return undefined
  const counts = new Map<string, number>()
  for (const line of fileLines(store.snapshot, 16 << 10)) {
    const record = parseRecord(line)
    if (record?.type === "use") break
    if (record?.type === "removed" && record.removal.count !== undefined)
      counts.set(record.removal.id, record.removal.count)
  }
  return counts
}

const INDEX_VERSION = 3
const SIZES = ["uses", "entries", "textBytes", "folderBytes"] as const

const indexHeading = (stamp: string | undefined): string => `hyla-index ${INDEX_VERSION} ${stamp} `

/** The sizes that an open index gives, and where its parts start. Nothing, if it is cut short or of another snapshot. */
const readHeading = (store: Store, fd: number): { sizes: IndexSizes; start: number } | undefined => {
  const buffer = Buffer.alloc(256)
  const [line = ""] = buffer.toString("latin1", 0, readSync(fd, buffer, 0, buffer.length, 0)).split("\n", 1)
  const expected = indexHeading(snapshotStamp(store))
  const numbers = line.slice(expected.length).split(" ").map(Number)
  const sizes = Object.fromEntries(SIZES.map((name, at) => [name, numbers[at]])) as unknown as IndexSizes
  const start = line.length + 1
  return line.startsWith(expected) && fstatSync(fd).size === start + bytesOf(sizes) ? { sizes, start } : undefined
}

export interface OpenIndex {
  readonly index: Index
  readonly close: () => void
}

/** The index, if it is that of the snapshot. It stays the same for as long as it is open. */
export const openIndex = (store: Store): OpenIndex | undefined => {
  const fd = ifThere(() => openSync(store.index, constants.O_RDONLY | constants.O_NONBLOCK))
  if (fd === undefined) return undefined
  const heading = fstatSync(fd).isFile() ? readHeading(store, fd) : undefined
  if (!heading) {
    closeSync(fd)
    return undefined
  }
  const index = new Index(heading.sizes, (into, offset) => {
    for (let filled = 0, count = 1; count > 0 && filled < into.length; filled += count) {
      count = readSync(fd, into, filled, into.length - filled, heading.start + offset + filled)
    }
  })
  return { index, close: () => closeSync(fd) }
}

export const hasCurrentIndex = (store: Store): boolean => {
  const opened = openIndex(store)
  opened?.close()
  return opened !== undefined
}

export const writeSnapshot = (store: Store, { uses, removed, removalCounts }: HistoryState<UseList>): void => {
  const { sizes, parts } = buildIndex(uses)
  replaceLines(store.snapshot, stateLines(store.kind.name, uses, removed, removalCounts))
  const heading = `${indexHeading(snapshotStamp(store))}${SIZES.map((name) => sizes[name]).join(" ")}\n`
  replaceFile(store.index, (fd) => {
    for (const part of [heading, ...parts]) writeAll(fd, part)
  })
}
