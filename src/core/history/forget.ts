// The two ways in which entries leave a history: `remove` and `clean`.
import { dedupe } from "./dedupe.ts"
import { fingerprint } from "./fingerprint.ts"
import { isImported } from "./import/identify.ts"
import type { HistoryState } from "./state.ts"
import { escapeField } from "./record.ts"
import { looksLikeKeyLine, privateKeyLines } from "./secrets/key-lines.ts"
import { folderKey } from "./share/removals.ts"
import { holdsSecret } from "./secrets.ts"

/** Whole entries, every entry that contains a text, or every command that the filter for secrets would drop. */
export type Unwanted =
  { readonly entries: ReadonlyArray<string> } | { readonly containing: string } | { readonly secrets: true }

/** The stored commands that the filter would drop now, each once. An older filter may have let them in. */
export const storedSecrets = (uses: HistoryState["uses"]): ReadonlyArray<string> => {
  const texts = uses.map(({ text }) => text)
  // Another shell's commands may stand between the lines of a key.
  const keyLines = new Set([...privateKeyLines(texts)].map((at) => texts[at]!).filter(looksLikeKeyLine))
  return [...new Set(texts)].filter((text) => keyLines.has(text) || holdsSecret(text))
}

export interface Forgotten {
  readonly state: HistoryState
  /** The entries that are no longer there. */
  readonly texts: ReadonlyArray<string>
}

export interface Erased extends Forgotten {
  /** How many uses stay, but have lost their folder. */
  readonly withoutFolder: number
  /** The machines that had a use of them, with this one as "". Any may have imported what one has. */
  readonly hosts: ReadonlySet<string> | "any"
}

/** Erases the text wherever the state has it, and notes that it is not to be imported again. */
export const removeEntries = (state: HistoryState, unwanted: Unwanted, now: number): Erased => {
  if ("secrets" in unwanted) return removeEntries(state, { entries: storedSecrets(state.uses) }, now)
  const entries = new Set("entries" in unwanted ? unwanted.entries : [])
  const contains = (text: string): boolean => "containing" in unwanted && text.includes(unwanted.containing)
  const goes = (text: string): boolean => entries.has(text) || contains(text)

  const touched = state.uses.filter(({ text, cwd }) => goes(text) || (cwd !== undefined && contains(cwd)))
  const gone = dedupe(touched.filter(({ text }) => goes(text)))
  // One that was cleaned here, or has yet to arrive, may be on any other machine.
  const isOnlyElsewhere = state.removalCounts !== undefined && entries.size > 0 && gone.length === 0
  const hosts = isOnlyElsewhere || touched.some(isImported) ? "any" : new Set(touched.map(({ host }) => host ?? ""))
  const uses = state.uses
    .filter(({ text }) => !goes(text))
    .map((use) => (use.cwd !== undefined && contains(use.cwd) ? { ...use, cwd: undefined } : use))
  const removed = new Map(state.removed)
  const removalCounts = state.removalCounts && new Map(state.removalCounts)
  if (removalCounts) {
    const folders = new Set(touched.flatMap(({ cwd }) => (cwd !== undefined && contains(cwd) ? cwd : [])))
    const texts = new Set([...entries, ...gone.map(({ text }) => text)])
    for (const key of [...Array.from(texts, fingerprint), ...Array.from(folders, folderKey)]) {
      removalCounts.set(key, (removalCounts.get(key) ?? 0) + 1)
      removed.set(key, now)
    }
  }
  for (const { text, time } of gone) removed.set(fingerprint(text), Math.max(now, time))
  const traces = ("entries" in unwanted ? unwanted.entries : [unwanted.containing]).map(escapeField)
  const damaged = state.damaged.filter((line) => !traces.some((trace) => line.includes(trace)))
  return {
    state: { uses, removed, damaged, ...(removalCounts && { removalCounts }) },
    texts: gone.map(({ text }) => text),
    withoutFolder: touched.filter(({ text }) => !goes(text)).length,
    hosts,
  }
}

/** Drops the entries that are gone and, of the others, all but the newest `max`. */
export const cleanEntries = (state: HistoryState, gone: ReadonlySet<string>, max: number = Infinity): Forgotten => {
  const texts = dedupe(state.uses).map(({ text }) => text)
  const present = texts.filter((text) => !gone.has(text))
  const kept = new Set(present.slice(Math.max(0, present.length - max)))
  return {
    state: { ...state, uses: state.uses.filter(({ text }) => kept.has(text)) },
    texts: texts.filter((text) => !kept.has(text)),
  }
}
