// The snapshot, which is the truth, and the index, which is made from it and counts only while it names it.
import { readFileSync, statSync } from "node:fs"
import { buildIndex, type EntryIndex } from "../../core/history/entry-index.ts"
import { type Ledger, ledgerLines, parseHeader } from "../../core/history/ledger.ts"
import { FORMAT_VERSION } from "../../core/history/record.ts"
import { writeAll } from "../process/output.ts"
import { firstLineOf, ifThere, replaceFile, replaceLines } from "./files.ts"
import type { Store } from "./layout.ts"
import { StoreError } from "./store-error.ts"

/** Changes whenever the snapshot does, by an editor too. Nothing, if there is no snapshot. */
export const snapshotStamp = (store: Store): string | undefined => {
  const stats = statSync(store.snapshot, { throwIfNoEntry: false })
  return stats && `${stats.size} ${stats.mtimeMs}`
}

export const refuseNewerFormat = (store: Store): void => {
  const version = parseHeader(firstLineOf(store.snapshot))?.version ?? FORMAT_VERSION
  if (version > FORMAT_VERSION) {
    throw new StoreError("refused", `${store.snapshot}: a newer hyla wrote this (format ${version}); upgrade this one`)
  }
}

const indexHeading = (stamp: string | undefined): string => `hyla-index ${FORMAT_VERSION} ${stamp} `

export const hasCurrentIndex = (store: Store): boolean =>
  firstLineOf(store.index).startsWith(indexHeading(snapshotStamp(store)))

/** The index, unless it is missing, cut short or of another snapshot. */
export const readIndex = (store: Store): EntryIndex | undefined => {
  const stamp = snapshotStamp(store)
  if (stamp === undefined) return buildIndex([])
  const bytes = ifThere(() => readFileSync(store.index)) ?? Buffer.alloc(0)
  const textsAt = bytes.indexOf("\n") + 1
  const heading = bytes.toString("latin1", 0, textsAt)
  const [textBytes = 0, tallyBytes = 0] = heading.slice(indexHeading(stamp).length).split(" ").map(Number)
  const talliesAt = textsAt + textBytes + 1
  if (!heading.startsWith(indexHeading(stamp)) || bytes.length !== talliesAt + tallyBytes + 1) return undefined
  return {
    texts: bytes.subarray(textsAt, talliesAt - 1),
    tallies: bytes.subarray(talliesAt, -1),
  }
}

export const writeSnapshot = (store: Store, { uses, removed }: Ledger): void => {
  const { texts, tallies } = buildIndex(uses)
  replaceLines(store.snapshot, ledgerLines(store.kind.name, uses, removed))
  const heading = `${indexHeading(snapshotStamp(store))}${texts.length} ${tallies.length}\n`
  replaceFile(store.index, (fd) => {
    for (const part of [heading, texts, "\n", tallies, "\n"]) writeAll(fd, part)
  })
}
