import { describe, expect, it } from "vitest"
import { layOut } from "../../support/on-pairs.ts"
import { scratch } from "../../support/sandbox.ts"
import { manyFiles, OLDER } from "../../support/sync-box.ts"
import { tappedDisk } from "../../support/tapped-disk.ts"
import { contentsOf, file, folder, writeTree } from "../../support/tree.ts"

const verdict = (promise) =>
  promise.then(
    () => "allowed",
    (error) => (error._tag === "Refused" ? "refused" : error),
  )

it.each([
  ["20 of 21", { kept: 1, gone: 20 }, "allowed"],
  ["21 of 22", { kept: 1, gone: 21 }, "refused"],
  ["21 of 42", { kept: 21, gone: 21 }, "allowed"],
  ["21 of 41", { kept: 20, gone: 21 }, "refused"],
  ["the only one", { kept: 0, gone: 1 }, "refused"],
  ["all, under --max-delete all", { kept: 0, gone: 30, maxDelete: "all" }, "allowed"],
  ["1, under --max-delete 0", { kept: 9, gone: 1, maxDelete: 0 }, "refused"],
])("deleting %s is judged by the limit", async (_, { kept, gone, maxDelete }, expected) => {
  const trees = { source: manyFiles(kept), destination: { ...manyFiles(kept), old: folder(manyFiles(gone, "gone")) } }
  const { source, destination, hyla } = layOut(scratch(), trees)
  expect(await verdict(hyla.apply(source, destination, { delete: true, maxDelete }))).toBe(expected)
})

it("the files of a renamed folder are moved, and a move is no removal", async () => {
  const files = folder(manyFiles(30))
  const { source, destination, hyla } = layOut(scratch(), { source: { new: files }, destination: { old: files } })
  const { plan } = await hyla.apply(source, destination, { delete: true })
  expect(plan.actions.filter(({ action }) => action === "move")).toHaveLength(30)
  expect(contentsOf(destination)).toEqual(contentsOf(source))
})

describe("on a disk that says it has little room", () => {
  const withFree = (free) =>
    tappedDisk(({ method }, proceed) =>
      method === "volume" ? { ...proceed(), space: { free, blockSize: 4096 } } : proceed(),
    )
  const big = (letter, extras) => file(letter.repeat(40_960), extras)
  const trees = { source: { a: big("a"), b: big("b") }, destination: { a: big("x", OLDER), b: big("y", OLDER) } }

  it("an apply that cannot fit is refused, with --no-undo named only if that helps", async () => {
    const { source, destination, on } = layOut(scratch(), trees)
    await expect(on(withFree(30_000)).apply(source, destination)).rejects.toThrow("--no-space-check")
    await expect(on(withFree(50_000)).apply(source, destination)).rejects.toThrow("it fits with --no-undo")
    expect(await verdict(on(withFree(50_000)).apply(source, destination, {}, { undo: false }))).toBe("allowed")
  })

  it("--no-space-check goes on", async () => {
    const { source, destination, on } = layOut(scratch(), trees)
    expect(await verdict(on(withFree(0)).apply(source, destination, { spaceCheck: false }))).toBe("allowed")
  })

  it("older undo data makes room", async () => {
    const { source, destination, hyla, on } = layOut(scratch(), trees)
    const [first] = (await hyla.apply(source, destination)).runs
    writeTree(`${source}/c`, big("c"))
    const { runs } = await on(withFree(10_000)).apply(source, destination)
    expect(runs.map(({ id }) => id > first.id)).toEqual([true])
  })
})
