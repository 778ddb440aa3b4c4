import type { Verdict } from "../admission.ts"
import { fingerprint } from "../fingerprint.ts"
import { KINDS } from "../kinds.ts"
import type { HistoryState } from "../state.ts"
import { byTime, CLOCK_SLACK, mergeUses, type Use } from "../use.ts"
import { counterparts, recordedAlready } from "./counterparts.ts"
import type { Batch } from "./formats.ts"
import { type Identified, identify, isUndated } from "./identify.ts"
import { joinedRemovals } from "./joined.ts"
import { type DroppedAtLines, type Reason, reasonFor } from "./reasons.ts"

export interface ImportReport {
  readonly format: string
  readonly taken: number
  /** Those that the history had already. */
  readonly known: number
  /** All those in `droppedAtLines` and `tooLongAtLines`. */
  readonly dropped: number
  readonly droppedAtLines: DroppedAtLines
  readonly tooLongAtLines: ReadonlyArray<number>
  /** Where NULs stand between whole entries. How many entries they took the place of cannot be known. */
  readonly zerosAtLines: ReadonlyArray<number>
  /** How many of those taken had a time in the future, and got that of the import. */
  readonly redated: number
}

const isSame = (a: Use, b: Use): boolean => (Object.keys(a) as Array<keyof Use>).every((field) => a[field] === b[field])

/** The state with what a file adds to it. Doing it again changes nothing. `now` is in microseconds. */
export const absorb = (
  state: HistoryState,
  batch: Batch,
  judge: (text: string) => Verdict,
  now: number = Infinity,
): { readonly state: HistoryState; readonly report: ImportReport } => {
  const isFuture = ({ time }: Use): boolean => time > now + CLOCK_SLACK
  const removedAsJoined = joinedRemovals(state.removed)
  // A time in the future does not show that the use came after the removal.
  const wasRemoved = ({ found, use }: Identified): boolean =>
    state.removed.size > 0 &&
    [state.removed.get(fingerprint(use.text)), removedAsJoined(found)].some(
      (removedAt) => removedAt !== undefined && (use.time <= removedAt || isFuture(use)),
    )

  const droppedAtLines: Partial<Record<Reason, number[]>> = {}
  const drop = (reason: Reason, line: number): void => void (droppedAtLines[reason] ??= []).push(line)
  const tooLongAtLines: number[] = []
  const zerosAtLines: number[] = []
  for (const { damage, line } of batch.damage) {
    if (damage === "torn") drop("damaged", line)
    else zerosAtLines.push(line)
  }
  const admitted: Identified[] = []
  for (const entry of identify(batch, state.uses.findLast(isUndated)?.time ?? 0)) {
    const { found, use } = entry
    const verdict = judge(use.text)
    if (verdict === "too-long") tooLongAtLines.push(found.line)
    else if (found.isSecret) drop("secret", found.line)
    else if (verdict !== "keep") drop(reasonFor(KINDS[batch.kind], use.text), found.line)
    else if (wasRemoved(entry)) drop("removed", found.line)
    else admitted.push(entry)
  }

  // Times in the future become the last microseconds before now, in their order. Ids keep the time that the file has.
  const future = admitted.filter(({ use }) => isFuture(use))
  const clamped = new Map(future.map(({ use }, at) => [use, now - future.length + at]))
  const timeOf = (use: Use): number => clamped.get(use) ?? use.time

  const updated = new Map<Use, Use>()
  /** A time in the future gives way to any other, so that all machines settle on the same one. */
  const update = (known: Use, use: Use, hasTime: boolean): void => {
    const later = hasTime && !isFuture(use) ? Math.max(known.time, use.time) : known.time
    const merged = { ...mergeUses(known, { ...use, host: known.host }), time: isFuture(known) ? timeOf(use) : later }
    if (!isSame(merged, known)) updated.set(known, merged)
  }

  const unclaimed = new Map<string, Use>()
  for (const use of state.uses) unclaimed.set(use.id, use)
  const isOfShell = batch.format.holds === "shell-uses"
  const isEcho = recordedAlready(isOfShell ? state.uses : [])
  const unknown: Identified[] = []
  for (const entry of admitted) {
    const known = unclaimed.get(entry.use.id)
    unclaimed.delete(entry.use.id)
    if (known) update(known, entry.use, entry.found.time !== undefined)
    else if (!isEcho(entry)) unknown.push(entry)
  }
  const pairs = counterparts(batch.format, unknown, isOfShell ? [...unclaimed.values()] : [])
  const added: Use[] = []
  let redated = 0
  for (const entry of unknown) {
    const { use } = entry
    const pair = pairs.get(entry)
    if (pair && !isFuture(use)) update(pair.known, { ...use, text: pair.known.text }, pair.gainsTime)
    else if (!isFuture(use)) added.push(use)
    else {
      added.push({ ...use, time: timeOf(use) })
      redated++
    }
  }

  const report = {
    format: batch.format.name,
    taken: added.length,
    known: admitted.length - added.length,
    dropped: Object.values(droppedAtLines).reduce((count, lines) => count + lines.length, tooLongAtLines.length),
    droppedAtLines,
    tooLongAtLines,
    zerosAtLines,
    redated,
  }
  if (added.length === 0 && updated.size === 0) return { state, report }
  const uses = state.uses.map((use) => updated.get(use) ?? use).concat(added)
  return { state: { ...state, uses: uses.sort(byTime) }, report }
}
