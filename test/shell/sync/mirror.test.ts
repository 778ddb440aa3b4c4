import fc from "fast-check"
import { expect, it } from "vitest"
import { isChange } from "../../../src/core/sync/action.ts"
import { inProcess, MIRROR } from "../../support/in-process.ts"
import { scratch } from "../../support/sandbox.ts"
import { readTree, writeTree } from "../../support/tree.ts"
import { treePair } from "../../support/tree-pairs.ts"

it("a mirror converges, and undo takes it back", async () => {
  const root = scratch()
  let round = 0
  await fc.assert(
    fc.asyncProperty(treePair, async (trees) => {
      const place = `${root}/${round++}`
      const source = writeTree(`${place}/source`, trees.source)
      const destination = writeTree(`${place}/destination`, trees.destination)
      const before = readTree(destination)
      const hyla = inProcess(`${place}/state`)
      const { plan } = await hyla.apply(source, destination, { ...MIRROR, checksum: true })
      expect((await hyla.plan(source, destination, MIRROR)).actions).toEqual([])
      if (plan.actions.some(isChange)) await hyla.undo(destination)
      expect(readTree(destination)).toEqual(before)
    }),
    { numRuns: 300 },
  )
})
