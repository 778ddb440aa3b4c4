import fc from "fast-check"
import { expect, it } from "vitest"
import { removeEntries } from "../../../src/core/history/forget.ts"
import { absorb } from "../../../src/core/history/import/absorb.ts"
import { parseImport } from "../../../src/core/history/import/formats.ts"
import { ledgerLines, readLedger } from "../../../src/core/history/ledger.ts"
import { formatUse } from "../../../src/core/history/record.ts"
import { textToBytes } from "../../../src/core/text/bytes.ts"
import { anyUse, ledgerOf } from "../../support/uses.ts"

const T = 1_700_000_000
const importInto = (ledger, text, format, kind = "commands") =>
  absorb(ledger, parseImport(kind, "-", textToBytes(text), format), () => "keep")
const exported = (ledger) => [...ledgerLines("commands", ledger.uses)].join("\n")
const textsOf = ({ uses }) => uses.map(({ text }) => text)

it("machines that exchange exports, in any order and any number of times, end with the same history", () => {
  const machine = fc.array(anyUse).map((uses) => readLedger(uses.map(formatUse), [], () => true))
  const transfers = fc.array(fc.tuple(fc.nat(2), fc.nat(2)))
  fc.assert(
    fc.property(fc.tuple(machine, machine, machine), transfers, (machines, some) => {
      const everything = readLedger(
        machines.flatMap(({ uses }) => uses.map(formatUse)),
        [],
        () => true,
      )
      const now = [...machines]
      for (const [from, to] of [...some, [0, 1], [1, 2], [2, 0], [2, 1]])
        now[to] = importInto(now[to], exported(now[from])).ledger
      expect(now.map(exported)).toEqual(Array(3).fill(exported(everything)))
    }),
  )
})

const WRITERS = {
  lines: ([text]) => `${text}\n`,
  bash: ([text]) => `${text}\n`,
  zsh: ([text, second]) => `: ${second}:0;${text}\n`,
  fish: ([text, second]) => `- cmd: ${text}\n  when: ${second}\n`,
}

/** Few texts, many of them in the same second. */
const typed = fc
  .array(fc.tuple(fc.constantFrom("ls", "make", "pwd"), fc.nat(5)))
  .map((pairs) => pairs.map(([text, offset]) => [text, T + 10 * offset]).sort((a, b) => a[1] - b[1]))

it.each(Object.keys(WRITERS))("a %s file imported as it grows gives each use once, in order", (format) => {
  fc.assert(
    fc.property(typed, fc.nat(10), (commands, early) => {
      const file = (count) => commands.slice(0, count).map(WRITERS[format]).join("")
      const { ledger } = importInto(importInto(ledgerOf(), file(early), format).ledger, file(), format)
      expect(textsOf(ledger)).toEqual(commands.map(([text]) => text))
      const again = importInto(ledger, file(), format)
      expect(again.ledger).toBe(ledger)
      expect(again.report).toMatchObject({ taken: 0, known: commands.length, dropped: 0 })
    }),
  )
})

it.each(["bash", "zsh", "fish"])("what the hook recorded is not counted again from the file of %s", (format) => {
  const commands = [
    ["ls", T],
    ["ls", T + 50],
    ["make", T + 60],
  ]
  const before = importInto(ledgerOf(), WRITERS[format](commands[0]), format).ledger
  const hooked = commands
    .slice(1)
    .map(([text, second]) => ({ id: `${second}-1`, text, time: second * 1e6 - 5, count: 1 }))
  const file = [...commands, ["make", T + 90]].map(WRITERS[format]).join("")
  const { ledger, report } = importInto(ledgerOf([...before.uses, ...hooked]), file, format)
  expect(report).toMatchObject({ taken: 1, known: 3 })
  expect(textsOf(ledger).toSorted()).toEqual(["ls", "ls", "make", "make"])
})

it("the same command in the same second counts each time, wherever in the file it stands", () => {
  const file = [
    ["ls", T],
    ["make", T + 1],
    ["ls", T],
  ]
    .map(WRITERS.zsh)
    .join("")
  const { uses } = importInto(ledgerOf(), `${file}undated\n`).ledger
  expect(uses.map(({ text }) => text)).toEqual(["ls", "ls", "undated", "make"])
  expect(new Set(uses.map(({ id }) => id)).size).toBe(4)
})

it("exports that are joined end to end give each use once", () => {
  const { ledger } = importInto(ledgerOf(), "ls\n")
  expect(importInto(ledgerOf(), `${exported(ledger)}\n${exported(ledger)}`).ledger).toEqual(ledger)
})

it("a rank that has grown replaces the earlier one", () => {
  const first = importInto(ledgerOf(), `/a|3|${T}\n`, "z", "folders").ledger
  const { uses } = importInto(first, `/a|5|${T + 9}\n`, "z", "folders").ledger
  expect(uses).toMatchObject([{ text: "/a", count: 5, time: (T + 9) * 1e6 }])
})

it("a removed text does not come back from any file, but a later use of it does", () => {
  const first = importInto(ledgerOf(), `: ${T}:0;oops\n`).ledger
  const { ledger } = removeEntries(first, { entries: ["oops"] }, (T + 5) * 1e6)
  for (const file of [`: ${T}:0;oops\n`, `#${T + 1}\noops\n`, "oops\n", exported(first)]) {
    expect(importInto(ledger, file).report).toMatchObject({ taken: 0, dropped: 1 })
  }
  expect(importInto(ledger, `: ${T + 6}:0;oops\n`).report.taken).toBe(1)
  const behindClock = removeEntries(first, { entries: ["oops"] }, 1).ledger
  expect(importInto(behindClock, `: ${T}:0;oops\n`).report.dropped).toBe(1)
})
