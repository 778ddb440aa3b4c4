// Writers append to spools and never wait. The generation in a spool's name tells a compaction which are its to take.
import { readdirSync } from "node:fs"
import { hostname } from "node:os"
import { appendTo, fileLines, firstLineOf, flushFile, ifThere, makeFolder } from "./files.ts"
import type { Store } from "./layout.ts"

export interface Spool {
  readonly path: string
  readonly generation: number
}

export const readGeneration = (store: Store): number => Number(/^\d{1,15}$/.exec(firstLineOf(store.generation)) ?? 0)

export const listSpools = (store: Store): ReadonlyArray<Spool> =>
  (ifThere(() => readdirSync(store.spools, { withFileTypes: true })) ?? [])
    .filter((file) => file.isFile() && /^\d{1,15}\./.test(file.name))
    .map(({ name }) => ({ path: `${store.spools}/${name}`, generation: Number.parseInt(name) }))

export function* spoolLines(spools: ReadonlyArray<Spool>): Generator<string> {
  for (const { path } of spools) yield* fileLines(path)
}

/** What the hooks do too. If a compaction began meanwhile it may have missed the records, so they go in again. */
export const appendRecords = (store: Store, records: ReadonlyArray<string>, flush: boolean = false): void => {
  makeFolder(store.spools)
  for (
    let written = -1, generation = readGeneration(store);
    generation !== written;
    generation = readGeneration(store)
  ) {
    // The first newline ends a line that a full disk or a killed writer left torn.
    const spool = `${store.spools}/${generation}.add-${hostname()}`
    appendTo(spool, `\n${records.join("\n")}\n`)
    if (flush) for (const path of [spool, store.spools]) flushFile(path)
    written = generation
  }
}
