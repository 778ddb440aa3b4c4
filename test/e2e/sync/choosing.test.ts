// The options that `hyla sync` shares with `hyla rsync`, whose tests compare their meaning with rsync's.
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { firstRelease } from "../../support/first-release.ts"
import { lacks } from "../../support/programs.ts"
import { isRoot } from "../../support/sandbox.ts"
import { jsonLines, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

const first = await firstRelease()

const TREES = {
  a: {
    big: file("x".repeat(2000)),
    same: file("same"),
    sized: file("new"),
    out: symlink("../list"),
    d: folder({ é: file("f"), ".rsync-filter": file("- é\n") }),
    empty: folder(),
  },
  b: { same: file("same"), sized: file("old", OLDER), "x.o": file("object"), kept: file("kept") },
  earlier: { big: file("x".repeat(2000)) },
  list: file("d/é\nbig\n"),
  includes: file("big\n"),
}

describe.skipIf(lacks("rsync"))("a saved plan gives rsync's tree, and is undone", () => {
  it.each([
    "--files-from list",
    "--include-from includes --exclude '*'",
    "--delete --filter 'P kept' -f '- big' -FF",
    "--delete-excluded --exclude '*.o' --exclude same",
    "--min-size 4 --max-size 1K",
    "--ignore-existing",
    "--existing",
    "--prune-empty-dirs --safe-links",
    "--size-only",
    "-I -L",
    "--chmod D700,Fg+w --numeric-ids -A",
    "--link-dest ../earlier --bwlimit 1M",
    ...(isRoot ? ["--chown 12:34"] : []),
  ])("%s", (options) => {
    const box = syncBox({ ...TREES, theirs: TREES.b })
    const before = box.tree("b")
    box.ok(`plan -q --out plan ${options} a/ b`)
    box.ok("apply --plan plan")
    expect(box.sh(`rsync -a ${options} a/ theirs`).status).toBe(0)
    const below = (tree) => ({ ...tree, ".": undefined })
    expect(below(box.tree("b"))).toEqual(below(box.tree("theirs")))
    box.ok("undo b")
    expect(box.tree("b")).toEqual(before)
  })
})

it("the first release refuses a plan that has them", () => {
  const box = syncBox(TREES)
  box.ok("plan -q --out plan -L a/ b")
  expect(box.stops(3, "apply --plan plan", { env: first.env(box) })).toContain("version 2")
})

describe("--files-from", () => {
  it.each([
    ["with a byte-order mark, CRLF and blank lines", Buffer.from("\ufeff./d/é\r\n\r\n# comment\r\n/big\r\n"), ""],
    ["in UTF-16", Buffer.from("\ufeffd/é\nbig", "utf16le"), ""],
    ["in Latin-1, with stray spaces", Buffer.from("d/é\nbig \n", "latin1"), ""],
    ["with NULs", Buffer.from("d/é\0big\0"), "-0"],
  ])("reads a list %s", (_, bytes, flag) => {
    const box = syncBox(TREES)
    fs.writeFileSync(box.at("list"), bytes)
    box.ok(`apply ${flag} --files-from list a c`)
    expect(Object.keys(box.contents("c"))).toEqual(["big", "d/é"])
  })

  it("refuses a path that climbs out, and goes into a folder only under -r", () => {
    const box = syncBox(TREES)
    expect(box.stops(2, "apply --files-from - a b", { input: "big\nd/../../list\n" })).toContain(
      "line 2: d/../../list climbs out",
    )
    const planned = (flag) =>
      jsonLines(box.ok(`plan --json ${flag} --files-from - a b`, { input: "d\n" })).at(-1).counts.copy
    expect([planned(""), planned("-r")]).toEqual([0, 2])
  })
})

describe("--link-dest", () => {
  it("shares a file only if its attributes match, and changes nothing through the link", () => {
    const box = syncBox({ a: { f: file("f"), g: file("g", { mode: 0o600 }) }, one: { f: file("f"), g: file("g") } })
    const before = box.tree("one")
    expect(box.ok("apply -v --link-dest ../one a two")).toMatch(/link +f += ..\/one\/f/)
    expect(["f", "g"].map((name) => fs.statSync(box.at(`two/${name}`)).nlink)).toEqual([2, 1])
    box.sh("chmod 700 a/f")
    box.ok("apply --link-dest ../one a two")
    expect([box.tree("one"), box.tree("two")]).toEqual([before, box.tree("a")])
  })

  it.skipIf(lacks("strace"))("copies at the disk's limit of links", () => {
    const box = syncBox({ a: { f: file("f") }, one: { f: file("f") } })
    const { status } = box.sh(
      "strace -f -qq -o /dev/null -e trace=linkat -e inject=linkat:error=EMLINK hyla sync apply --link-dest ../one a two",
    )
    expect([status, box.tree("two"), fs.statSync(box.at("two/f")).nlink]).toEqual([0, box.tree("a"), 1])
  })

  it("is never taken from an edited line of a plan", () => {
    const box = syncBox(TREES)
    box.ok(`plan -q --out plan --link-dest ../earlier a/ b && sed -i 's,"earlier":"../earlier","earlier":"/etc",' plan`)
    expect(box.stops(3, "apply --plan plan")).toContain("a folder that the header does not name")
  })
})

it("warns of a pattern that is anchored as rsync would have it", () => {
  const box = syncBox({ photos: { private: file("secret"), photos: folder({ inner: file() }) } })
  expect(box.sync("plan --exclude /photos/private photos b").stderr).toMatch(
    /\/photos\/private matches nothing.* did you mean \/private\?/,
  )
  box.ok("plan --exclude /photos/inner --exclude /other photos b")
})
