import fs from "node:fs"
import { expect, it } from "vitest"
import { diskBox } from "../../support/disks/box.ts"
import { cannotMount, mountMemory } from "../../support/disks/mounts.ts"
import { manyFiles } from "../../support/sync-box.ts"
import { file, folder } from "../../support/tree.ts"

it("2,000 levels, a path of 8,000 bytes, are copied and taken back", () => {
  const { ok, script, changes, at } = diskBox()
  script(`half=$(printf 'dir/%.0s' {1..1000}); mkdir -p src/$half lower/$half
    echo bottom >lower/$half/leaf; mv lower/dir src/$half`)
  const list = (root) => script(`find ${root} -printf '%d %y %m %T@\\n' -name leaf -execdir cat {} ';'`)
  ok("apply -q src/ dest")
  expect(list("dest")).toBe(list("src"))
  expect([/\n2001 f .*\nbottom\n$/.test(list("dest")), changes("src/ dest")]).toEqual([true, []])
  ok("undo -q dest")
  expect(fs.existsSync(at("dest"))).toBe(false)
})

it("the portable disk names a path that is too long, and copies the rest", () => {
  const { sync, script, text } = diskBox({ src: { near: file("near") } }, { disk: "portable" })
  script("mkdir -p src/$(printf '%0200d/' {1..25})")
  expect(sync("apply src/ dest")).toMatchObject({ status: 1, stderr: expect.stringContaining("name too long") })
  expect(text("dest/near")).toBe("near")
})

it.skipIf(cannotMount())("100,000 files in one folder are copied", () => {
  const { at, ok, script } = diskBox()
  mountMemory(at("fast"), "256m")
  script("mkdir fast/src; cd fast/src; seq 100000 | xargs touch")
  ok("apply fast/src/ fast/dest")
  expect(ok("plan --check fast/src/ fast/dest")).toContain("100,001 unchanged")
})

const nest = (levels) => folder({ ...manyFiles(60), ...(levels > 0 && { down: nest(levels - 1) }) })

it.each(["", "portable"])("64 open files do, however many threads are asked for (HYLA_DISK=%s)", (disk) => {
  const { script, tree } = diskBox({ src: nest(30) }, { disk })
  script("ulimit -n 64; hyla sync apply -j 8 src/ dest")
  expect(tree("dest")).toEqual(tree("src"))
})
