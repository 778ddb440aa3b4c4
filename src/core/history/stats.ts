import { printable } from "../text/printable.ts"
import { formatCount, formatDuration, plural } from "../text/units.ts"
import type { IndexedHistory } from "./index/history.ts"

/** `ended` counts the uses whose exit status is known, of which `failed` are a part. */
interface Tally {
  uses: number
  ended: number
  failed: number
}

export interface Stats extends Readonly<Tally> {
  readonly distinct: number
  readonly mostUsed: ReadonlyArray<Readonly<Tally> & { readonly command: string }>
  readonly slowest: ReadonlyArray<{ readonly text: string; readonly durationMs: number }>
}

const WRAPPER = String.raw`(?:\w+=\S*|sudo|doas|env|time|nohup|exec|command)(?!\S)`
const HAS_SUBCOMMANDS = "(?:apt|brew|cargo|docker|gh|git|go|kubectl|npm|pip3?|pnpm|podman|systemctl|yarn)"
const PROGRAM = String.raw`(?:(${HAS_SUBCOMMANDS})\s+([a-z][a-z-]*)(?!\S)|(\S*))`
/** A wrapper that has options of its own, or nothing to wrap, counts as the program. */
const COMMAND = new RegExp(String.raw`^\s*(?:(?:${WRAPPER}\s+){1,11}(?=[^\s-])(?!${WRAPPER}))?${PROGRAM}`)

/** What a command line is counted as: `make` for `CC=clang make all`, `git push` for `git push -f`. */
const commandOf = (text: string): string => {
  const match = COMMAND.exec(text)!
  return match[3] ?? `${match[1]} ${match[2]}`
}

const count = (tally: Tally, uses: number, status: number | undefined): void => {
  tally.uses += uses
  if (status !== undefined) tally.ended++
  if (status) tally.failed++
}

export const computeStats = (history: IndexedHistory, top: number): Stats => {
  const all: Tally = { uses: 0, ended: 0, failed: 0 }
  const byCommand = new Map<string, Tally>()
  const byEntry = Array<Tally | undefined>(history.entryLimit)
  const longest = new Float64Array(history.entryLimit)
  // In the order of their first uses, which settles ties.
  const entries: number[] = []
  for (const position of history.positionsFromOldest()) {
    const entry = history.entryAt(position)
    if (!byEntry[entry]) {
      const command = commandOf(history.textOf(entry))
      if (!byCommand.has(command)) byCommand.set(command, { uses: 0, ended: 0, failed: 0 })
      byEntry[entry] = byCommand.get(command)
      entries.push(entry)
    }
    const { status, durationMs = 0 } = history.outcomeAt(position)
    count(all, history.countAt(position), status)
    count(byEntry[entry]!, history.countAt(position), status)
    longest[entry] = Math.max(longest[entry]!, durationMs)
  }
  const leastOfSlowest = longest.toSorted().at(-top) ?? 0
  return {
    ...all,
    distinct: entries.length,
    mostUsed: Array.from(byCommand, ([command, tally]) => ({ command, ...tally }))
      .sort((a, b) => b.uses - a.uses)
      .slice(0, top),
    slowest: entries
      .filter((entry) => longest[entry]! > 0 && longest[entry]! >= leastOfSlowest)
      .sort((a, b) => longest[b]! - longest[a]!)
      .slice(0, top)
      .map((entry) => ({ text: history.textOf(entry), durationMs: longest[entry]! })),
  }
}

const BAR_WIDTH = 24

const clipped = (text: string, width: number): string => {
  const characters = Array.from(printable(text.slice(0, 2 * width + 2)))
  return characters.length > width ? `${characters.slice(0, width - 1).join("")}…` : characters.join("")
}

const failureRate = ({ ended, failed }: Tally): string => `${Math.ceil((100 * failed) / ended)}% failed`

const section = (heading: string, rows: ReadonlyArray<string>): ReadonlyArray<string> =>
  rows.length === 0 ? [] : ["", heading, ...rows.map((row) => `  ${row}`.trimEnd())]

export const renderStats = (stats: Stats): ReadonlyArray<string> => {
  const most = stats.mostUsed[0]?.uses ?? 0
  const names = stats.mostUsed.map(({ command }) => clipped(command, 24))
  const nameWidth = Math.max(...names.map((name) => name.length))
  const mostUsed = stats.mostUsed.map((tally, at) =>
    [
      names[at]!.padEnd(nameWidth),
      formatCount(tally.uses).padStart(formatCount(most).length),
      "█".repeat(Math.ceil((BAR_WIDTH * tally.uses) / most)).padEnd(BAR_WIDTH),
      tally.failed > 0 ? failureRate(tally) : "",
    ].join("  "),
  )
  const slowest = stats.slowest.map(
    ({ text, durationMs }) => `${formatDuration(durationMs).padStart(11)}  ${clipped(text, 64)}`,
  )
  const outcome = stats.ended > 0 ? `; ${failureRate(stats)}` : ""
  return [
    `${plural(stats.uses, "command")}, ${formatCount(stats.distinct)} distinct${outcome}.`,
    ...section("Most used", mostUsed),
    ...section("Slowest", slowest),
  ]
}
