import { expect, it } from "vitest"
import { expired } from "../../../src/core/sync/undo/runs.ts"

const run = (id, bytes, fields) => ({ id, bytes, kind: "apply", state: "finished", inside: false, ...fields })
const dropped = (runs, now, free) => expired(runs, now, free).map(({ id }) => id)

it("earlier runs go, oldest first, while they hold over a tenth of the free space", () => {
  const runs = [run(1, 60), run(2, 60), run(3, 40), run(4, 5000)]
  expect([1600, 1000, 999, 0, undefined].map((free) => dropped(runs, 5, free))).toEqual([
    [],
    [1],
    [1, 2],
    [1, 2, 3],
    [],
  ])
})

it("the apply that undo would take back next stays, and so does what a newer hyla keeps", () => {
  const runs = [
    run(1, 9, { state: "newer" }),
    run(2, 9),
    run(3, 9),
    run(4, 9, { state: "undone" }),
    run(5, 9, { kind: "undo" }),
  ]
  expect(dropped(runs, 1e12, 0)).toEqual([2, 4])
})
