import { execFileSync } from "node:child_process"
import fc from "fast-check"
import { expect, it } from "vitest"
import { KINDS } from "../../../src/core/history/kinds.ts"
import { entryLine, unquoteLine } from "../../../src/core/history/render.ts"
import { bytesToText, textToBytes } from "../../../src/core/text/bytes.ts"
import { lacks } from "../../support/programs.ts"
import { anyEntry } from "../../support/uses.ts"

const severalLines = fc.tuple(anyEntry, anyEntry).map((lines) => lines.join("\n"))

it("an entry of several lines is printed on one, and read back", () => {
  fc.assert(
    fc.property(fc.constantFrom(KINDS.commands, KINDS.files), severalLines, (kind, text) => {
      expect(entryLine(kind, text)).not.toContain("\n")
      expect(unquoteLine(kind, entryLine(kind, text))).toBe(text)
    }),
  )
})

it.skipIf(lacks("zsh")).each(["bash", "zsh"])("%s reads that line as the entry", (shell) => {
  const texts = fc.sample(severalLines, 300)
  const script = texts.map((text) => `printf '%s\\0' ${entryLine(KINDS.files, text)}\n`).join("")
  const printed = execFileSync(shell, ["-fs"], { input: textToBytes(script), env: { PATH: process.env.PATH } })
  expect(bytesToText(printed).split("\0").slice(0, -1)).toEqual(texts)
})
