// A destination goes through several applies, and is then compared with what was seen in it before each.
import fc from "fast-check"
import { expect, it } from "vitest"
import { MIRROR } from "../../support/in-process.ts"
import { apartFromLinks, failures, isBelow, mapValues, onPairs, only, unlinked } from "../../support/on-pairs.ts"
import { readTree, writeTree } from "../../support/tree.ts"
import { treeSeries } from "../../support/tree-pairs.ts"

/** Calls `body` with one of the runs, and with the tree as it was before that. */
const afterApplies = (shape, body) => {
  const drawn = treeSeries
    .map((trees) => trees.map(shape))
    .map(([destination, ...later]) => ({ source: {}, destination, later }))
  const given = { choice: fc.nat(), other: fc.nat() }
  return onPairs({ pairs: drawn, given, numRuns: 50 }, async (setting) => {
    const { place, destination, hyla, trees, choice } = setting
    const past = []
    for (const [index, tree] of trees.later.entries()) {
      const before = readTree(destination)
      const { runs } = await hyla.apply(writeTree(`${place}/source${index}`, tree), destination, {
        ...MIRROR,
        checksum: true,
      })
      if (runs.length > past.length) past.push({ run: runs.at(-1).id, before })
    }
    if (past.length > 0) await body({ ...setting, ...past[choice % past.length] })
  })
}

const pick = (tree, number) => Object.keys(tree)[number % Object.keys(tree).length]
const isWithin = (path, top) => top === "." || path === top || isBelow(path, top)
const subtree = (tree, top) =>
  Object.fromEntries(
    Object.entries(only(tree, (path) => isWithin(path, top))).map(([path, entry]) => [
      top === "." ? path : path.slice(top.length + 1) || ".",
      entry,
    ]),
  )

it("undo --since gives the tree as it was then, and does what its one plan has shown", () =>
  afterApplies(unlinked, async ({ destination, hyla, run, before }) => {
    const now = readTree(destination)
    const { plan, actions, outcomes } = await hyla.undoSince(destination, run)
    expect([failures({ outcomes }), readTree(destination)]).toEqual([[], before])
    const linesOf = (all) =>
      all.filter(({ reason }) => reason !== "contents-changed").map(({ action, path }) => `${action} ${path}`)
    expect(linesOf(actions)).toEqual(linesOf(plan.actions))
    expect(new Set(linesOf(actions)).size).toBe(linesOf(actions).length)
    const named = new Set(plan.actions.flatMap(({ path, from }) => [path, from]))
    const differs = (path) => JSON.stringify({ ...now[path], time: 0 }) !== JSON.stringify({ ...before[path], time: 0 })
    expect(Object.keys({ ...now, ...before }).filter((path) => differs(path) && !named.has(path))).toEqual([])
  }))

it("undo --since brings hard links back too", () =>
  afterApplies(
    (tree) => tree,
    async ({ destination, hyla, run, before }) => {
      await hyla.undoSince(destination, run)
      expect(readTree(destination)).toEqual(before)
    },
  ))

it("restore --to gives a path as it was before any run, also once runs are undone, and changes nothing else", () =>
  afterApplies(unlinked, async ({ place, destination, hyla, run, before, other }) => {
    if (other % 3 === 0) await hyla.undo(destination)
    const [path, now] = [pick(before, other), readTree(destination)]
    expect(failures(await hyla.restore(destination, { path, run, to: `${place}/copy` }))).toEqual([])
    const copy = readTree(place)
    expect(subtree(apartFromLinks(only(copy, (each) => isWithin(each, "copy"))), "copy")).toEqual(subtree(before, path))
    expect(readTree(destination)).toEqual(now)
  }))

it("restore deletes nothing, uses up no kept version, and can be undone", () =>
  afterApplies(unlinked, async ({ destination, hyla, run, before, other }) => {
    const [path, now] = [pick(before, other), readTree(destination)]
    const isBlocked = (each) =>
      Object.keys(before).some((above) => isWithin(each, above) && now[above] && now[above].kind !== before[above].kind)
    const wanted = only(before, (each) => isWithin(each, path) && !isBlocked(each))
    for (const _ of ["once", "again"]) {
      const { actions, outcomes } = await hyla.restore(destination, { path, run })
      const after = readTree(destination)
      expect(failures({ outcomes })).toEqual([])
      expect(only(after, (each) => Object.hasOwn(wanted, each))).toEqual(wanted)
      expect(mapValues(now, (_, each) => after[each]?.kind)).toEqual(mapValues(now, ({ kind }) => kind))
      if (actions.some(({ action }) => action !== "skip")) await hyla.undo(destination)
      expect(readTree(destination)).toEqual(now)
    }
  }))
