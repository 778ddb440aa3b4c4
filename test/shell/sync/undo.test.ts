import fs from "node:fs"
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { isChange, isFailure } from "../../../src/core/sync/plan/action.ts"
import { EVERY_KIND } from "../../fixtures/sync-1/trees.ts"
import { inProcess, MIRROR } from "../../support/in-process.ts"
import { anyOptions, failures, layOut, onPairs } from "../../support/on-pairs.ts"
import { scratch } from "../../support/sandbox.ts"
import { manyFiles } from "../../support/sync-box.ts"
import { dyingDisk, tappedDisk } from "../../support/tapped-disk.ts"
import { file, folder, readTree, writeTree } from "../../support/tree.ts"

/** Runs `call` until it is killed after so many changes. Whether it was. */
const killed = async ({ on }, changes, call) => {
  const { disk, life } = dyingDisk(changes)
  await call(on(disk)).catch((error) => life.died || Promise.reject(error))
  return life.died
}

/** A run that was killed early, or an undo that was killed late, leaves nothing to undo. */
const undoAnything = (hyla, destination) =>
  hyla.undo(destination).then(
    (report) => expect([...failures(report), ...report.plan.actions.filter(isFailure)]).toEqual([]),
    (error) => expect(error.message).toContain("nothing to undo"),
  )

describe("apply, then undo, is the identity on bytes, modes, times and links", () => {
  it("with a journal of several chunks", async () => {
    const deep = (depth, leaves) => (depth === 0 ? leaves : { ["é".repeat(120)]: folder(deep(depth - 1, leaves)) })
    const trees = { source: deep(12, manyFiles(1600)), destination: { kept: file("kept") } }
    const { place, source, destination, to, hyla } = layOut(scratch(), trees)
    await hyla.apply(source, destination)
    const journal = fs.readdirSync(`${place}/state`, { recursive: true }).find((path) => path.endsWith(".jsonl"))
    expect(fs.statSync(`${place}/state/${journal}`).size).toBeGreaterThan(4 << 20)
    expect(failures(await hyla.undo(destination))).toEqual([])
    expect(readTree(destination)).toEqual(to)
  })

  it("for any trees and options", () =>
    onPairs({ given: { options: anyOptions }, numRuns: 50 }, async ({ source, destination, to, hyla, options }) => {
      const { plan } = await hyla.apply(source, destination, options)
      if (plan.actions.some(isChange)) expect(failures(await hyla.undo(destination))).toEqual([])
      expect(readTree(destination)).toEqual(to)
    }))

  it("where the undo data is kept inside the destination", () =>
    onPairs({ numRuns: 30 }, async ({ source, destination, to }) => {
      const hyla = inProcess("/dev/null/state", tappedDisk())
      const { runs } = await hyla.apply(source, destination, MIRROR)
      for (const { inside } of runs) expect([inside, failures(await hyla.undo(destination))]).toEqual([true, []])
      expect(readTree(destination)).toEqual(to)
    }))

  it("when the apply, the undo or both are killed anywhere", () =>
    onPairs({ given: { options: anyOptions, first: fc.nat(60), second: fc.nat(30) }, numRuns: 50 }, async (pair) => {
      const { source, destination, to, hyla, options, first, second } = pair
      await killed(pair, first, (dying) => dying.apply(source, destination, options))
      if (await killed(pair, second, (dying) => undoAnything(dying, destination))) await undoAnything(hyla, destination)
      expect(readTree(destination)).toEqual(to)
    }))

  it.each(["apply", "undo"])("when the %s is killed after each of its system calls in turn", async (victim) => {
    const root = scratch()
    let changes = 0
    for (let died = true; died; changes++) {
      const pair = layOut(`${root}/${changes}`, EVERY_KIND)
      const { source, destination, to, hyla } = pair
      if (victim === "undo") await hyla.apply(source, destination, MIRROR)
      died = await killed(pair, changes, (dying) =>
        victim === "undo" ? dying.undo(destination) : dying.apply(source, destination, MIRROR),
      )
      await undoAnything(hyla, destination)
      expect(readTree(destination), `killed after ${changes} changes`).toEqual(to)
    }
    expect(changes).toBeGreaterThan(25)
  })

  it("step by step through two applies", () =>
    onPairs({ numRuns: 50 }, async ({ place, source, destination, to, hyla }) => {
      const { plan } = await hyla.apply(source, destination, MIRROR)
      const between = readTree(destination)
      await hyla.apply(writeTree(`${place}/next`, EVERY_KIND.source), destination, MIRROR)
      await hyla.undo(destination)
      expect(readTree(destination)).toEqual(between)
      if (plan.actions.some(isChange)) await hyla.undo(destination)
      expect(readTree(destination)).toEqual(to)
    }))

  it("where the apply made the destination", () =>
    onPairs({ numRuns: 20 }, async ({ place, source, hyla }) => {
      await hyla.apply(source, `${place}/new`)
      await hyla.undo(`${place}/new`)
      expect(fs.existsSync(`${place}/new`)).toBe(false)
    }))
})

it("an apply that is killed anywhere is finished by the next, and two undos take both back", () =>
  onPairs({ given: { changes: fc.nat(40) }, numRuns: 50 }, async (pair) => {
    const { source, destination, to, hyla, changes } = pair
    await killed(pair, changes, (dying) => dying.apply(source, destination, MIRROR))
    expect(failures(await hyla.apply(source, destination, MIRROR))).toEqual([])
    expect((await hyla.plan(source, destination, MIRROR)).actions).toEqual([])
    await undoAnything(hyla, destination)
    await undoAnything(hyla, destination)
    expect(readTree(destination)).toEqual(to)
  }))
