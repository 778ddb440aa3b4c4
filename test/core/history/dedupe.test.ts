import fc from "fast-check"
import { expect, it } from "vitest"
import { dedupe } from "../../../src/core/history/dedupe.ts"
import { buildIndex, indexedEntries, indexedTexts } from "../../../src/core/history/entry-index.ts"
import { repetitiveTexts, usesOf } from "../../support/uses.ts"

const uses = repetitiveTexts.map(usesOf)
const textsOf = (entries) => entries.map(({ text }) => text)
const read = (pages) => pages.flatMap((page) => page())

it("dedupe is the same as moving each text to the end as it is used", () => {
  const model = (texts) => texts.reduce((kept, text) => [...kept.filter((other) => other !== text), text], [])
  fc.assert(fc.property(repetitiveTexts, (texts) => void expect(textsOf(dedupe(usesOf(texts)))).toEqual(model(texts))))
})

it("dedupe twice is dedupe once", () => {
  fc.assert(fc.property(uses, (all) => void expect(dedupe(dedupe(all))).toEqual(dedupe(all))))
})

it("an entry tells of its latest use, and counts them all", () => {
  fc.assert(
    fc.property(uses, (plain) => {
      const all = plain.map((use, at) => ({ ...use, status: at, cwd: `/${at}`, durationMs: at }))
      for (const entry of dedupe(all)) {
        const own = all.filter(({ text }) => text === entry.text)
        expect(entry).toEqual({ ...own.at(-1), id: undefined, count: own.length })
      }
    }),
  )
})

it("an index and the uses since give what all the uses give", () => {
  fc.assert(
    fc.property(uses, fc.nat(30), fc.nat(3), (all, split, overlap) => {
      const index = buildIndex(all.slice(0, split))
      const recent = all.slice(Math.max(0, split - overlap))
      expect(indexedEntries(index, recent)).toEqual(dedupe(all))
      expect(read(indexedTexts(index, recent))).toEqual(textsOf(dedupe(all)))
    }),
  )
})

it("the pages of a large index break between entries", () => {
  const all = usesOf(Array.from({ length: 9000 }, (_, at) => `蛙\n${"é".repeat(at % 50)}${at % 8000}`))
  const pages = indexedTexts(buildIndex(all.slice(0, 8500)), all.slice(8500))
  expect(pages.length).toBeGreaterThan(5)
  expect(read(pages)).toEqual(textsOf(dedupe(all)))
})

it("a use that arrives late still takes its place by time", () => {
  fc.assert(
    fc.property(uses, fc.nat(30), (all, late) => {
      const index = buildIndex(all.toSpliced(late, 1))
      expect(read(indexedTexts(index, all.slice(late, late + 1)))).toEqual(textsOf(dedupe(all)))
    }),
  )
})
