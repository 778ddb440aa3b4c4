// What `hyla sync log` shows. Each kind of row is also what `--json` prints.
import { printable } from "../../text/printable.ts"
import { formatBytes, formatCount, formatLocalTime, plural } from "../../text/units.ts"
import { widthOf } from "../../text/width.ts"
import type { Run } from "../model/run.ts"
import type { Time } from "../model/time.ts"
import type { KeptRun, Provenance } from "../undo/journal.ts"
import { bytesHeld } from "../undo/runs.ts"
import { type Fate, fateOf, fatesIn, isLargeDeletion, oldPathOf, versionsIn } from "../undo/versions.ts"

export interface DestinationRow {
  readonly type: "destination"
  readonly path: string
  readonly runs: number
  readonly bytes: number
  /** The id of its last run. */
  readonly last?: number | undefined
  /** `gone`: the folder was removed or moved away. `away`: the data is inside it, and it is not there now. */
  readonly state: "here" | "gone" | "away"
}

export interface RunRow extends Provenance {
  readonly type: "run"
  readonly id: number
  readonly kind: "apply" | "watch" | "restore" | "undo" | "unkept"
  readonly state: "finished" | "undone" | "failed" | "unfinished" | "orphaned" | "newer"
  readonly bytes: number
  /** Missing if there is no journal that can be read. */
  readonly counts?: Readonly<Record<Fate, number>> | undefined
}

export interface VersionRow {
  readonly type: "version"
  readonly run: number
  readonly by: RunRow["kind"]
  readonly isOrphan?: boolean | undefined
  readonly kind: string
  /** For a folder, of what the run keeps below it. */
  readonly files: number
  readonly bytes: number
  /** These are missing for a folder that stayed. */
  readonly fate?: Fate | undefined
  readonly time?: Time | undefined
  readonly movedTo?: string | undefined
}

export const destinationRow = (path: string, runs: ReadonlyArray<Run>): DestinationRow => ({
  type: "destination",
  path,
  runs: runs.length,
  bytes: bytesHeld(runs),
  last: runs.at(-1)?.id,
  state: runs.length === 0 ? "away" : runs.every(({ isOrphan }) => isOrphan) ? "gone" : "here",
})

const stateOf = ({ state, hasEnded, isOrphan }: Run): RunRow["state"] => {
  if (isOrphan) return "orphaned"
  return state === "partial" || state === "unstarted" ? (hasEnded ? "failed" : "unfinished") : state
}

const kindOf = (run: Run, journal: Provenance | undefined): RunRow["kind"] =>
  journal?.rounds ? "watch" : journal?.restored === undefined ? run.kind : "restore"

export const runRow = (run: Run, journal: KeptRun["journal"] | undefined): RunRow => ({
  type: "run",
  id: run.id,
  kind: kindOf(run, journal),
  state: stateOf(run),
  bytes: run.kind === "unkept" ? 0 : run.bytes,
  source: journal?.source,
  restored: journal?.restored,
  rounds: journal?.rounds,
  counts: journal && fatesIn(journal),
})

/** Nothing, if the run has no version of the path. */
export const versionRow = (kept: KeptRun, path: string): VersionRow | undefined => {
  let row: VersionRow | undefined
  for (const entry of versionsIn(kept, path)) {
    const { id: run, isOrphan } = kept.run
    const before = entry.before!
    row ??= { type: "version", run, by: kindOf(kept.run, kept.journal), isOrphan, kind: "folder", files: 0, bytes: 0 }
    row = {
      ...row,
      files: row.files + Number(before.kind !== "folder"),
      bytes: row.bytes + (before.kind === "file" ? before.size : 0),
    }
    if (oldPathOf(entry) !== path) continue
    row = { ...row, kind: before.kind, fate: fateOf(entry), time: before.time, movedTo: entry.from && entry.path }
  }
  return row
}

/** The last column is not padded. */
const table = (rows: ReadonlyArray<ReadonlyArray<string>>): ReadonlyArray<string> => {
  const cells = rows.map((row) => row.map(printable))
  const widths = cells[0]!.map((_, column) => cells.reduce((most, row) => Math.max(most, widthOf(row[column]!)), 0))
  return cells.map((row) =>
    row
      .map((cell, column) => cell + " ".repeat(widths[column]! - widthOf(cell)))
      .join("  ")
      .trimEnd(),
  )
}

const WHEREABOUTS: Readonly<Record<DestinationRow["state"], string>> = {
  here: "",
  gone: " (removed, or moved away)",
  away: " (not there now)",
}

export const destinationsTable = (rows: ReadonlyArray<DestinationRow>): ReadonlyArray<string> =>
  table([
    ["LAST RUN", "RUNS", "HOLDS", "DEST"],
    ...rows.map(({ path, runs, bytes, last, state }) => [
      ...(last === undefined ? ["?", "?", "?"] : [formatLocalTime(last), formatCount(runs), formatBytes(bytes)]),
      path + WHEREABOUTS[state],
    ]),
  ])

const STATES: Readonly<Record<RunRow["state"], string>> = {
  finished: "",
  undone: "undone",
  failed: "some paths failed",
  unfinished: "not finished",
  orphaned: "in an earlier folder of this name",
  newer: "by a newer hyla",
}

const changesOf = ({ kind, state, counts, restored, rounds = 1 }: RunRow): string => {
  const fates = Object.entries(counts ?? {}).flatMap(([fate, count]) =>
    count > 0 ? `${formatCount(count)} ${fate}` : [],
  )
  const changes = kind === "unkept" ? "not known: --no-undo" : counts ? fates.join(", ") || "none" : "not known"
  const subject = rounds > 1 ? plural(rounds, "round") : restored
  return `${subject === undefined ? "" : `${subject}: `}${changes}${STATES[state] && ` (${STATES[state]})`}`
}

const ROWS_UNFOLDED = 20
const DAY = 86_400_000

/** Below the first rows, a watch's runs share a row for each hour, and beyond a day for each day. It names the earliest. */
const folded = (rows: ReadonlyArray<RunRow>): ReadonlyArray<RunRow> => {
  const periodOf = ({ id, kind, state, counts }: RunRow): string | undefined =>
    kind === "watch" && counts && !isLargeDeletion(counts)
      ? state + formatLocalTime(id).slice(0, rows[0]!.id - id > DAY ? 10 : 13)
      : undefined
  const shown: RunRow[] = []
  for (const [index, row] of rows.entries()) {
    const period = index > ROWS_UNFOLDED ? periodOf(row) : undefined
    const later = period !== undefined && period === periodOf(rows[index - 1]!) ? shown.pop() : undefined
    const sums = Object.entries(later?.counts ?? {}).map(([fate, count]) => [fate, count + row.counts![fate as Fate]])
    const counts = Object.fromEntries(sums) as RunRow["counts"]
    shown.push(later ? { ...row, bytes: row.bytes + later.bytes, rounds: row.rounds! + later.rounds!, counts } : row)
  }
  return shown
}

export const runsTable = (rows: ReadonlyArray<RunRow>): ReadonlyArray<string> =>
  table([
    ["RUN", "WHEN", "KIND", "HOLDS", "CHANGES"],
    ...folded(rows).map((row) => [
      String(row.id),
      formatLocalTime(row.id),
      row.kind === "unkept" ? "apply" : row.kind,
      formatBytes(row.bytes),
      changesOf(row),
    ]),
  ])

const versionOf = ({ kind, files, bytes, time }: VersionRow): string => {
  if (kind === "folder") return `${plural(files, "file")}, ${formatBytes(bytes)}`
  return `${kind === "file" ? formatBytes(bytes) : kind} of ${formatLocalTime(time![0] * 1000).slice(0, -3)}`
}

const eventOf = ({ by, fate, movedTo, isOrphan }: VersionRow): string => {
  const event =
    movedTo !== undefined ? `moved to ${movedTo}` : by === "undo" ? "set aside by undo" : (fate ?? "changed")
  return isOrphan ? `${event} (${STATES.orphaned})` : event
}

export const versionsTable = (rows: ReadonlyArray<VersionRow>): ReadonlyArray<string> =>
  table([
    ["RUN", "WHEN", "VERSION", "WAS"],
    ...rows.map((row) => [String(row.run), formatLocalTime(row.run), versionOf(row), eventOf(row)]),
  ])
