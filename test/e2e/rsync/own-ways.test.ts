// What `hyla rsync` does that rsync does not, or cannot be asked about.
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { cannotMount, mountMemory } from "../../support/disks/mounts.ts"
import { firstRelease } from "../../support/first-release.ts"
import { lacks } from "../../support/programs.ts"
import { twoMachines } from "../../support/remote.ts"
import { jsonLines, manyFiles, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

const first = await firstRelease()

const rsyncBox = (
  trees = { a: { f: file("new"), d: folder({ g: file("g") }) }, b: { f: file("old", OLDER), x: file("x") } },
) => {
  const box = syncBox(trees)
  const rsync = (line, options) => box.sh(`hyla rsync ${line}`, options)
  const stops = (status, line) => {
    const before = Object.keys(trees).map(box.tree)
    const { stderr, ...ended } = rsync(line)
    expect([ended.status, stderr], line).toEqual([status, expect.stringMatching(/^hyla rsync: .*\n$/)])
    expect(Object.keys(trees).map(box.tree)).toEqual(before)
    return stderr
  }
  return { ...box, rsync, stops }
}

it("refuses by name, before anything is done", () => {
  const box = rsyncBox()
  for (const [line, named] of [
    ["-a a/ host::module", "host::module is refused"],
    ["-a rsync://host/module b", "daemon"],
    ["-avb a/ b", "-b is refused"],
    ...["remove-source-files", "append", "fake-super", "write-batch", "password-file"].map((name) => [
      `-a --${name} a/ b`,
      `--${name} is refused`,
    ]),
    ["-a -f '-x user.*' a/ b", "the modifier x"],
    ["-a --out-format=%C a/ b", "%C in a format"],
    ["-a --info=flist2 a/ b", "--info=flist2"],
    ["-a --rsync-path=wrapper a/ host:b", "--remote-command"],
    ["-a --delte a/ b", "did you mean --delete?"],
  ])
    expect(box.stops(1, line)).toContain(named)
})

it("is silent, but -n shows the plan, --json can be applied later, and --ask asks", () => {
  const box = rsyncBox()
  expect(box.rsync("-an --delete a/ b").stdout).toMatch(/^\+ mkdir +d\/\n.*- delete +x\n\nPlan: /s)
  expect(box.rsync("-a --ask a/ b", { input: "n\n" }).status).toBe(25)
  box.rsync("-an --json a/f b/renamed >plan")
  expect(box.sh("cd a; hyla sync apply --plan ../plan").status).toBe(0)
  expect(box.rsync("-a a/ b")).toMatchObject({ status: 0, stdout: "", stderr: "" })
  expect(box.contents("b")).toEqual({ f: "new", "d/g": "g", x: "x", renamed: "new" })
})

it("a guard gives 25", () => {
  const box = rsyncBox({
    a: { d: folder({ f: file("top"), d: folder({ f: file("inner") }) }) },
    b: manyFiles(30),
    empty: {},
  })
  expect(box.stops(25, "-a --delete empty/ b")).toContain("--max-delete 30")
  expect(box.stops(25, "-a a a/d")).toContain("would be copied into itself; leave it out with --exclude /a/d")
  expect(box.stops(25, "-a --delete a/d/ a")).toContain("is a part of the source")
})

it("deletes nothing if a source is missing, and names a loop of symlinks", () => {
  const box = rsyncBox()
  expect(box.rsync("-a --delete a/ unmounted/ b")).toMatchObject({
    status: 23,
    stderr: expect.stringContaining("nothing is deleted"),
  })
  box.write({ "a/d": { up: symlink("..") } })
  expect(box.rsync("-aL a/ b")).toMatchObject({
    status: 23,
    stderr: expect.stringMatching(/d\/up: .*a loop of symlinks/),
  })
  expect(box.contents("b")).toEqual({ f: "new", "d/g": "g", x: "x" })
})

it.skipIf(lacks("setfacl"))("undo gives a deleted folder its ACLs back, though they were not being copied", () => {
  const box = rsyncBox()
  const acls = () => box.sh("getfacl b/q").stdout
  box.sh("mkdir -m700 b/q; setfacl -m u:5:rwx,d:u:5:r b/q")
  const before = acls()
  box.rsync("-a --delete a/ b; ! test -e b/q && hyla sync undo b")
  expect([acls(), before, box.text("b/f")]).toEqual([before, expect.stringContaining("group::---"), "old"])
})

it("keeps holes only under -S", () => {
  const box = rsyncBox({ a: {} })
  box.sh(
    "truncate -s 8M a/f; echo end >>a/f; hyla rsync -a a/ dense; hyla rsync -aS a/ sparse; cmp a/f dense/f || rm dense/f",
  )
  expect(["dense", "sparse"].map((name) => fs.statSync(box.at(`${name}/f`)).blocks * 512 > 8e6)).toEqual([true, false])
})

it("--log-file gets the items, the warnings and the summary, run after run", () => {
  const box = rsyncBox()
  box.rsync("-a --delete --log-file=log a/ b; hyla rsync -a --log-file log nothing b")
  const lines = box.text("log").replace(/^\d{4}\/\d\d\/\d\d [\d:]{8} \[\d+\] /gm, "")
  expect(lines).toMatch(
    /^\*deleting {3}x\n>f\.\.t\.{6} f\ncd\+{9} d\/\n>f\+{9} d\/g\n2 copied.*\nnothing: cannot be read/,
  )
})

describe.skipIf(lacks("strace"))("by its system calls", () => {
  const callsOf = (box, calls, line) => {
    expect(box.sh(`strace -f -qq -o calls -e trace=${calls} hyla rsync ${line}`).status).toBe(0)
    return box.text("calls").split("\n")
  }

  it("--delete-after and --delay-updates change nothing until all is written", () => {
    const box = rsyncBox()
    const calls = callsOf(box, "openat,renameat,renameat2", "-a --delete-after --delay-updates a/ b")
    const lastWrite = calls.findLastIndex((call) => /\.tmp".*O_CREAT/.test(call))
    const [named, deleted] = [/rename.*"[fg]"/, /rename.*"x"/].map((pattern) =>
      calls.findIndex((call) => pattern.test(call)),
    )
    expect([lastWrite > 0, named > lastWrite, deleted > named]).toEqual([true, true, true])
  })

  it("--files-from looks at nothing that it does not name", () => {
    const trees = { d: folder(manyFiles(20)), e: folder(manyFiles(20)) }
    const box = rsyncBox({ a: trees, b: trees, list: file("d/f7\n") })
    const looks = callsOf(box, "statx", "-a --delete --files-from=list a b").flatMap(
      (call) => /"(e|f\d+)"/.exec(call)?.[1] ?? [],
    )
    expect(new Set(looks)).toEqual(new Set(["f7"]))
  })
})

it.skipIf(cannotMount())("-x makes a mount point, and neither fills nor empties it", () => {
  const box = rsyncBox({ a: { f: file("f") }, b: { usb: folder({ old: file("old") }) } })
  for (const point of ["a/usb", "a/proc"]) {
    mountMemory(box.at(point))
    box.write({ [point]: { inner: file() } })
  }
  expect(box.rsync("-ax --delete a/ b")).toMatchObject({ status: 0, stderr: "" })
  expect(Object.keys(box.tree("b"))).toEqual([".", "f", "proc", "usb", "usb/old"])
})

describe.skipIf(lacks("sshd", "ssh"))("through ssh", () => {
  it("the link's failures are 255 and 12", async () => {
    const box = await twoMachines()
    const statusOf = async (...options) =>
      (await box.start("hyla", ["rsync", "-a", ...options, "./", "far:b"]).ended).status
    expect([await statusOf("-e", "sh -c 'exit 255'"), await statusOf("--rsync-path", "false && rsync")]).toEqual([
      255, 12,
    ])
  })

  it("the first release serves a plain line, and is refused for what it would get wrong", async () => {
    const box = await twoMachines()
    const rsync = (line) => box.start("bash", ["-c", `hyla rsync -a --remote-command ${first.bin}/hyla ${line}`]).ended
    box.sh("mkdir a; echo f >a/f")
    expect(await rsync("--json --delete a far:b")).toMatchObject({ status: 0, stderr: "" })
    expect(jsonLines((await rsync("--json far:b/a/ back")).stdout).at(-1)).toMatchObject({ counts: { copy: 1 } })
    for (const line of ["far:b/a back", "-F far:b/ back", "--link-dest=../b a far:c", "a/f far:b/g"]) {
      expect(await rsync(line), line).toMatchObject({ status: 25, stderr: expect.stringContaining("too old") })
    }
  })
})
