import type { Verdict } from "../admission.ts"
import { fingerprint } from "../fingerprint.ts"
import type { Ledger } from "../ledger.ts"
import { formatUse } from "../record.ts"
import { byTime, MICROS_PER_SECOND, mergeUses, type Use } from "../use.ts"
import type { Batch } from "./formats.ts"
import { identifier, isImported, isUndated } from "./identify.ts"

export interface ImportReport {
  readonly format: string
  readonly taken: number
  /** Those that the history had already. */
  readonly known: number
  /** Secrets, ignored and removed entries, and those that are too long. */
  readonly dropped: number
  readonly tooLongAtLines: ReadonlyArray<number>
}

const secondOf = ({ time }: Use): number => Math.floor(time / MICROS_PER_SECOND)

/**
 * Whether a line of a shell's own history tells of a use that the hook has recorded. A dated one is matched by its
 * time. Of undated ones, only as many are new as exceed the uses that the history has.
 */
const recordedAlready = (uses: ReadonlyArray<Use>): ((use: Use, occurrence: number) => boolean) => {
  const recorded = new Map<string, { count: number; readonly seconds: Set<number> }>()
  for (const use of uses) {
    if (isImported(use) && !isUndated(use)) continue
    const seen = recorded.get(use.text) ?? { count: 0, seconds: new Set() }
    recorded.set(use.text, seen)
    seen.count++
    seen.seconds.add(secondOf(use))
  }
  return (use, occurrence) => {
    const seen = recorded.get(use.text)
    if (!seen) return false
    return isUndated(use) ? occurrence <= seen.count : [-1, 0, 1].some((off) => seen.seconds.has(secondOf(use) + off))
  }
}

/** The ledger with what a file adds to it. Doing it again changes nothing. */
export const absorb = (
  ledger: Ledger,
  { format, found }: Batch,
  judge: (text: string) => Verdict,
): { readonly ledger: Ledger; readonly report: ImportReport } => {
  const uses = new Map(ledger.uses.map((use) => [use.id, use]))
  const identify = identifier(format, ledger.uses.findLast(isUndated)?.time ?? 0)
  const isEcho = recordedAlready(format.holds === "shell-uses" ? ledger.uses : [])
  const wasRemoved = ({ text, time }: Use): boolean =>
    ledger.removed.size > 0 && time <= (ledger.removed.get(fingerprint(text)) ?? -1)
  const report = { format: format.name, taken: 0, known: 0, dropped: 0, tooLongAtLines: [] as number[] }
  let isUpdated = false

  for (const entry of found) {
    const [use, occurrence] = identify(entry)
    const verdict = judge(use.text)
    const known = uses.get(use.id)
    if (verdict === "too-long") report.tooLongAtLines.push(entry.line)
    if (verdict !== "keep" || wasRemoved(use)) report.dropped++
    else if (known) {
      const merged = mergeUses(known, entry.time === undefined ? { ...use, time: known.time } : use)
      isUpdated ||= formatUse(merged) !== formatUse(known)
      uses.set(use.id, merged)
      report.known++
    } else if (isEcho(use, occurrence)) report.known++
    else {
      uses.set(use.id, use)
      report.taken++
    }
  }
  if (report.taken === 0 && !isUpdated) return { ledger, report }
  return { ledger: { ...ledger, uses: [...uses.values()].sort(byTime) }, report }
}
