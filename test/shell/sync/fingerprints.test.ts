// Fingerprints are only a short cut: the plan is the one that whole listings give.
import { execFileSync } from "node:child_process"
import fc from "fast-check"
import { expect, it } from "vitest"
import { joinPrints, Printer, printsAgree } from "../../../src/core/sync/model/fingerprint.ts"
import { portableDisk } from "../../../src/shell/disk/portable/disk.ts"
import { defaultDisk, inProcess, MIRROR } from "../../support/in-process.ts"
import { onPairs } from "../../support/on-pairs.ts"
import { scratch } from "../../support/sandbox.ts"
import { manyFiles } from "../../support/sync-box.ts"
import { file, folder, writeTree } from "../../support/tree.ts"

/** Each side is served as a host would serve it, by a disk of its own. `listed` hears of each folder that is listed. */
const asHosts = (place, listed = () => {}) =>
  inProcess(`${place}/state`, defaultDisk, (endpoint) => ({
    ...endpoint,
    shortcuts: undefined,
    scan: (request) => (request.folders.forEach(listed), endpoint.scan(request)),
  }))

const anyOptions = fc.record(
  {
    delete: fc.constant(true),
    perms: fc.constant(false),
    omitDirTimes: fc.constant(true),
    noHardLinks: fc.constant(true),
    xattrs: fc.constant(true),
    rules: fc.constantFrom([{ include: false, pattern: "a" }], [{ include: false, pattern: "b/" }]),
  },
  { requiredKeys: [] },
)

it("changes no plan", () =>
  onPairs({ given: { options: anyOptions }, numRuns: 150 }, async ({ place, source, destination, options }) => {
    const hyla = asHosts(place)
    expect(await hyla.plan(source, destination, options)).toEqual(
      await hyla.plan(source, destination, options, { isWhole: true }),
    )
  }))

it.each([
  ["touch -d 2001-01-01 x/y/f1"],
  ["touch -d @1600000000.000000001 x/y/f1"],
  ["chmod 600 x/y/f1"],
  ["echo >>x/y/f1; touch -r x/y/f2 x/y/f1"],
  ["mv x/y/f1 x/y/g1; touch -r x x/y"],
  ["rm x/y/.dot; touch -r x x/y"],
])("lists only the way to `%s`, and nothing if all is the same", async (change) => {
  const place = scratch()
  const tree = {
    x: folder({ y: folder({ ...manyFiles(5), ".dot": file() }), z: folder(manyFiles(5)) }),
    w: folder(manyFiles(5)),
  }
  const [a, b] = ["a", "b"].map((name) => writeTree(`${place}/${name}`, tree))
  const listed = new Set()
  const plan = () => asHosts(place, (path) => listed.add(path)).plan(a, b, MIRROR)
  expect([await plan(), listed.size]).toMatchObject([{ actions: [], unlisted: { unchanged: 21 } }, 0])
  execFileSync("sh", ["-c", change], { cwd: a })
  expect([(await plan()).actions.length > 0, [...listed].sort()]).toEqual([true, [".", "x", "x/y"]])
})

it("a host without koffi comes to the same sums", async () => {
  const place = scratch()
  const [a, b] = ["a", "b"].map((name) =>
    writeTree(`${place}/${name}`, { d: folder({ "é\udcff": file("x"), ...manyFiles(3) }) }),
  )
  const settings = { seed: [1, 2, 3, 4], modes: true, timed: ["file", "folder"], resolution: 2000 }
  const request = { folders: ["."], rules: [], oneFileSystem: false, xattrs: false, settings }
  const printOn = (disk, path) => inProcess(place, disk).call(path, (endpoint) => endpoint.fingerprint(request))
  expect((await printOn(portableDisk, a)).prints).toEqual((await printOn(defaultDisk, b)).prints)
})

it("owners count as far as the run could set them, under the destination's numbers", () => {
  const printOf = (...owners) =>
    owners
      .map(([uid, gid], at) => {
        const printer = new Printer({ seed: [1], modes: true, timed: [], resolution: 1 }, ".")
        printer.add(`f${at}`, { kind: "file", mode: 0o644, uid, gid, time: [0, 0], size: 1 })
        return printer.print()
      })
      .reduce(joinPrints)
  const agree = (uid, groups, ...owners) =>
    printsAgree(printOf([1, 1], [2, 2]), printOf(...owners), {
      users: true,
      groups: true,
      account: { uid, groups },
      user: (id) => id + 10,
      group: (id) => id + 10,
    })
  expect([agree(0, [], [11, 11], [12, 12]), agree(0, [], [12, 12], [11, 11]), agree(0, [], [1, 1], [2, 2])]).toEqual([
    true,
    false,
    false,
  ])
  expect([
    agree(5, [5], [5, 5], [5, 5]),
    agree(5, [5, 11], [5, 5], [5, 5]),
    agree(5, [11, 12], [5, 11], [5, 12]),
  ]).toEqual([true, false, true])
})
