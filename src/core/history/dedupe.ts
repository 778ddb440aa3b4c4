import type { Entry } from "./use.ts"

/** Each entry once, at the place of its latest use, with its uses counted. Takes and gives oldest first. Linear. */
export const dedupe = (uses: ReadonlyArray<Entry>): ReadonlyArray<Entry> => {
  const entries = new Map<string, Entry & { count: number }>()
  for (let index = uses.length - 1; index >= 0; index--) {
    const { text, time, count, cwd, status, durationMs, host } = uses[index]!
    const later = entries.get(text)
    if (later) later.count += count
    else entries.set(text, { text, time, count, cwd, status, durationMs, host })
  }
  return [...entries.values()].reverse()
}
