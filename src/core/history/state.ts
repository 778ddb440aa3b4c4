import { type Ending, FORMAT_VERSION, formatRemoval, formatUse, parseRecord, SHARED_VERSION } from "./record.ts"
import type { Use } from "./use.ts"
import { type UseList, UseMap, type UseSet } from "./use-set.ts"

/** All that one history holds. */
export interface HistoryState<Uses extends UseList = ReadonlyArray<Use>> {
  /** Oldest first, each id once. */
  readonly uses: Uses
  /** When each removed text was removed, by its fingerprint, so that an import does not bring it back. */
  readonly removed: ReadonlyMap<string, number>
  /** Set once the history has been shared: how often each has been removed since, on any machine. */
  readonly removalCounts?: ReadonlyMap<string, number> | undefined
  /** Lines that are no record. They are kept for whoever wants to mend them. */
  readonly damaged: ReadonlyArray<string>
}

/** The last line of a snapshot or an export, by which one that was cut short is known. */
export const LAST_LINE = "hyla-history end"

export const parseHeader = (line: string): { readonly version: number; readonly kind: string } | undefined => {
  const header = /^hyla-history (\d+) (\S+)/.exec(line)
  return header ? { version: Number(header[1]), kind: header[2]! } : undefined
}

export interface Records<Uses extends UseList = ReadonlyArray<Use>> {
  readonly state: HistoryState<Uses>
  /** Those whose use is not among the records. */
  readonly looseEndings: ReadonlyArray<Ending>
  /** The ids that the spools name. */
  readonly spooled: ReadonlySet<string>
}

/** Reads a snapshot and spools in one pass. Of the uses in spools, only those whose text `admits` accepts count. */
export const readInto = <Uses extends UseList>(
  uses: UseSet<Uses>,
  snapshot: Iterable<string>,
  spools: Iterable<string>,
  admits: (text: string) => boolean,
): Records<Uses> => {
  const endings: Ending[] = []
  const [removed, counts] = [new Map<string, number>(), new Map<string, number>()]
  const [damaged, spooled] = [new Set<string>(), new Set<string>()]
  let isShared = false

  const read = (lines: Iterable<string>, isSpool: boolean): void => {
    for (const line of lines) {
      const record = parseRecord(line)
      if (record?.type === "use") {
        if (!isSpool || admits(record.use.text)) uses.add(record.use)
        if (isSpool) spooled.add(record.use.id)
      } else if (record?.type === "end") endings.push(record.ending)
      else if (record?.type === "removed") {
        const { id, time, count } = record.removal
        removed.set(id, time)
        if (count !== undefined) counts.set(id, count)
      } else if (parseHeader(line)) isShared ||= parseHeader(line)!.version === SHARED_VERSION
      else if (line !== "" && line !== LAST_LINE) damaged.add(line)
    }
  }

  read(snapshot, false)
  read(spools, true)
  const looseEndings = endings.filter((ending) => {
    const started = uses.get(ending.id)
    if (started) uses.add({ ...started, ...ending })
    spooled.add(ending.id)
    return !started
  })
  const state = { uses: uses.sorted(), removed, damaged: [...damaged], removalCounts: isShared ? counts : undefined }
  return { state, looseEndings, spooled }
}

export const readRecords = (
  snapshot: Iterable<string>,
  spools: Iterable<string>,
  admits: (text: string) => boolean,
): Records => readInto(new UseMap(), snapshot, spools, admits)

export const readState = (...records: Parameters<typeof readRecords>): HistoryState => readRecords(...records).state

/** The lines of a snapshot or, without `removed`, of an export. That names no machines, so that any release reads it. */
export function* stateLines(
  kind: string,
  uses: Iterable<Use>,
  removed?: HistoryState["removed"],
  removalCounts?: HistoryState["removalCounts"],
): Generator<string> {
  yield `hyla-history ${removalCounts ? SHARED_VERSION : FORMAT_VERSION} ${kind}`
  for (const [id, time] of removed ?? []) yield formatRemoval({ id, time, count: removalCounts?.get(id) })
  for (const use of uses) yield formatUse(removalCounts || use.host === undefined ? use : { ...use, host: undefined })
  yield LAST_LINE
}
