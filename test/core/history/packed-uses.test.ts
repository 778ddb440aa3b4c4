import fc from "fast-check"
import { expect, it } from "vitest"
import { PackedUses } from "../../../src/core/history/share/packed-uses.ts"
import { UseMap } from "../../../src/core/history/use-set.ts"
import { anyUse } from "../../support/uses.ts"

it("packed uses are what a map of them is", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(anyUse, fc.constantFrom(undefined, "a", "b"))), (uses) => {
      const [packed, plain] = [new PackedUses(), new UseMap()].map((set) => {
        for (const [use, host] of uses) set.add({ ...use, host })
        return [...set.sorted()]
      })
      expect(packed).toEqual(plain)
    }),
  ))
