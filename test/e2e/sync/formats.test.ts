// Each fixture was written by the first release that had its format. Every later one must open it.
import { createHash } from "node:crypto"
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { AFTER, BEFORE } from "../../fixtures/amended-1/trees.ts"
import { SHAPED } from "../../fixtures/plan-2/trees.ts"
import { EVERY_KIND } from "../../fixtures/sync-1/trees.ts"
import { checkout } from "../../support/sandbox.ts"
import { jsonLines, syncBox } from "../../support/sync-box.ts"
import { TIME } from "../../support/tree.ts"

const FIXTURES = `${checkout}/test/fixtures/sync-1`
const rewrite = (path, change) => fs.writeFileSync(path, change(fs.readFileSync(path, "utf8")))
const asVersion2 = (text) => text.replace('"version":1', '"version":2')

describe("a saved plan", () => {
  const withPlan = () => {
    const box = syncBox(EVERY_KIND)
    fs.writeFileSync(box.at("plan"), fs.readFileSync(`${FIXTURES}/plan`, "utf8").replaceAll("/home/user", box.home))
    return box
  }

  it("of version 1 is applied", () => {
    const box = withPlan()
    box.ok("apply --plan plan")
    expect(box.tree("destination")).toEqual(box.tree("source"))
  })

  it("of version 2 is applied", () => {
    const box = syncBox(SHAPED)
    fs.writeFileSync(
      box.at("plan"),
      fs.readFileSync(`${FIXTURES}/../plan-2/plan`, "utf8").replaceAll("/home/user", box.home),
    )
    box.ok("apply --plan plan")
    expect(box.contents("destination")).toEqual({ followed: "outside", protected: "stays", shared: "shared" })
    expect(fs.statSync(box.at("destination/shared")).nlink).toBe(2)
  })

  it("of a newer version is refused", () => {
    const box = withPlan()
    rewrite(box.at("plan"), (text) => text.replace('"version":1', '"version":3'))
    expect(box.stops(3, "apply --plan plan")).toContain("version 3, and this hyla reads only up to 2; upgrade it")
  })
})

describe("a run", () => {
  const outside = (box) =>
    `.local/state/hyla/undo-${createHash("sha256").update(box.at("destination")).digest("hex").slice(0, 32)}`
  const inside = () => "destination/.hyla-undo"

  /** The destination as the run left it. The fixture lacks times, owners and symlinks, so those are put back. */
  const withRun = (shelfOf) => {
    const box = syncBox({ destination: EVERY_KIND.source, before: EVERY_KIND.destination })
    const shelf = shelfOf(box)
    box.sh(`mkdir -p ${shelf} && cp -RP '${FIXTURES}'/runs/* ${shelf} && touch -r before destination`)
    const run = box.at(`${shelf}/${fs.readdirSync(box.at(shelf))[0]}`)
    const journal = `${run}/journal.jsonl`
    rewrite(journal, (text) =>
      text.replaceAll('"uid":0,"gid":0', `"uid":${process.getuid()},"gid":${process.getgid()}`),
    )
    for (const { slot, before } of jsonLines(fs.readFileSync(journal, "utf8")).filter((line) => "slot" in line)) {
      if (before.kind === "file") fs.chmodSync(`${run}/${slot}`, before.mode)
      else fs.symlinkSync(before.target, `${run}/${slot}`)
      fs.lutimesSync(`${run}/${slot}`, before.time[0], before.time[0])
    }
    return { ...box, shelf, run, journal }
  }

  it.each([
    ["the state folder", outside],
    ["the destination", inside],
  ])("of version 1 in %s is undone", (_, shelfOf) => {
    const box = withRun(shelfOf)
    box.ok("undo destination")
    expect(box.tree("destination")).toEqual(box.tree("before"))
  })

  it("of a newer version is neither undone, forgotten nor expired", () => {
    const box = withRun(outside)
    const newer = `${box.shelf}/v2.1.whatever`
    fs.renameSync(box.run, box.at(newer))
    const before = box.tree(newer)
    for (const command of ["undo", "forget"]) expect(box.stops(3, `${command} destination`)).toContain("a newer hyla")
    box.ok("apply --mirror before destination")
    expect(box.tree(newer)).toEqual(before)
  })

  it.each([
    ["is of a newer version", asVersion2, "version 2"],
    ["has lost a line", (text) => text.replace(/\n.*/, ""), "some of its lines are missing"],
    ["climbs out", (text) => text.replace('"path":"edited"', '"path":"../before/edited"'), "climbs out"],
  ])("whose journal %s is refused, and left as it is", (_, change, message) => {
    const box = withRun(outside)
    rewrite(box.journal, change)
    const before = box.tree(box.shelf)
    expect(box.stops(3, "undo destination")).toContain(message)
    expect(box.tree(box.shelf)).toEqual(before)
  })
})

describe("a run with an amendment and an annex", () => {
  const RUN = "destination/.hyla-undo/v1.1797990000000.apply.finished.12288"
  const ANNEX = "destination/usb/.hyla-undo/annex.1797990000000"
  const withRun = () => {
    const box = syncBox({ destination: AFTER, before: BEFORE })
    const fixture = `${checkout}/test/fixtures/amended-1`
    box.sh(`mkdir -p ${RUN} ${ANNEX}; cp '${fixture}'/run/* ${RUN}; cp '${fixture}'/annex/* ${ANNEX}
      sed -i 's/"uid":0,"gid":0/"uid":${process.getuid()},"gid":${process.getgid()}/g' ${RUN}/*.jsonl
      chmod 644 ${RUN}/* ${ANNEX}/*; touch -d @${TIME - 100} ${RUN}/* ${ANNEX}/*; touch -r before destination{,/usb}`)
    return box
  }

  it("of version 1 is undone", () => {
    const box = withRun()
    box.ok("undo destination")
    expect(box.tree("destination")).toEqual(box.tree("before"))
  })

  it.each(["amendment.0.jsonl", "annex.0.json"])("is refused, and left as it is, if %s is newer", (name) => {
    const box = withRun()
    rewrite(box.at(`${RUN}/${name}`), asVersion2)
    const before = box.tree(RUN)
    expect(box.stops(3, "undo destination")).toMatch(/version 2|a newer hyla/)
    expect(box.tree(RUN)).toEqual(before)
  })
})
