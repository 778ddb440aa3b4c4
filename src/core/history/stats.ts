import { printable } from "../text/printable.ts"
import { formatCount, formatDuration, plural } from "../text/units.ts"
import type { Use } from "./use.ts"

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

const WRAPPER = /^(\w+=.*|sudo|doas|env|time|nohup|exec|command)$/
const HAS_SUBCOMMANDS = /^(apt|brew|cargo|docker|gh|git|go|kubectl|npm|pip3?|pnpm|podman|systemctl|yarn)$/

/** What a command line is counted as: `make` for `CC=clang make all`, `git push` for `git push -f`. */
const commandOf = (text: string): string => {
  const words = text.trim().split(/\s+/, 12)
  const at = words.findIndex((word) => !WRAPPER.test(word))
  const [program, next = ""] = at < 0 || words[at]!.startsWith("-") ? words : words.slice(at)
  return HAS_SUBCOMMANDS.test(program!) && /^[a-z][a-z-]*$/.test(next) ? `${program} ${next}` : program!
}

const count = (tally: Tally, use: Use): Tally => ({
  uses: tally.uses + use.count,
  ended: tally.ended + (use.status === undefined ? 0 : 1),
  failed: tally.failed + (use.status ? 1 : 0),
})

export const computeStats = (uses: ReadonlyArray<Use>, top: number): Stats => {
  const none: Tally = { uses: 0, ended: 0, failed: 0 }
  const tallies = new Map<string, Tally>()
  const longest = new Map<string, number>()
  for (const use of uses) {
    const command = commandOf(use.text)
    tallies.set(command, count(tallies.get(command) ?? none, use))
    longest.set(use.text, Math.max(longest.get(use.text) ?? 0, use.durationMs ?? 0))
  }
  return {
    ...uses.reduce(count, none),
    distinct: longest.size,
    mostUsed: Array.from(tallies, ([command, tally]) => ({ command, ...tally }))
      .sort((a, b) => b.uses - a.uses)
      .slice(0, top),
    slowest: Array.from(longest, ([text, durationMs]) => ({ text, durationMs }))
      .filter(({ durationMs }) => durationMs > 0)
      .sort((a, b) => b.durationMs - a.durationMs)
      .slice(0, top),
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
