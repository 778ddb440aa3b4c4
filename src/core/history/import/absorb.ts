import type { Verdict } from "../admission.ts"
import { fingerprint } from "../fingerprint.ts"
import type { Ledger } from "../ledger.ts"
import { byTime, MICROS_PER_SECOND, mergeUses, type Use } from "../use.ts"
import type { Batch } from "./formats.ts"
import { identify, isImported, isUndated } from "./identify.ts"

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

const isSame = (a: Use, b: Use): boolean => (Object.keys(a) as Array<keyof Use>).every((field) => a[field] === b[field])

/** The ledger with what a file adds to it. Doing it again changes nothing. */
export const absorb = (
  ledger: Ledger,
  batch: Batch,
  judge: (text: string) => Verdict,
): { readonly ledger: Ledger; readonly report: ImportReport } => {
  const stored = new Map<string, Use>()
  for (const use of ledger.uses) stored.set(use.id, use)
  const isEcho = recordedAlready(batch.format.holds === "shell-uses" ? ledger.uses : [])
  const wasRemoved = ({ text, time }: Use): boolean =>
    ledger.removed.size > 0 && time <= (ledger.removed.get(fingerprint(text)) ?? -1)

  const added: Use[] = []
  const updated = new Map<Use, Use>()
  const tooLongAtLines: number[] = []
  let dropped = 0
  for (const { found, use, occurrence } of identify(batch, ledger.uses.findLast(isUndated)?.time ?? 0)) {
    const verdict = judge(use.text)
    const known = stored.get(use.id)
    if (verdict === "too-long") tooLongAtLines.push(found.line)
    if (verdict !== "keep" || wasRemoved(use)) dropped++
    else if (known) {
      const merged = mergeUses(known, found.time === undefined ? { ...use, time: known.time } : use)
      if (!isSame(merged, known)) updated.set(known, merged)
    } else if (!isEcho(use, occurrence)) added.push(use)
  }

  const taken = added.length
  const report = {
    format: batch.format.name,
    taken,
    known: batch.found.length - taken - dropped,
    dropped,
    tooLongAtLines,
  }
  if (taken === 0 && updated.size === 0) return { ledger, report }
  const uses = ledger.uses.map((use) => updated.get(use) ?? use).concat(added)
  return { ledger: { ...ledger, uses: uses.sort(byTime) }, report }
}
