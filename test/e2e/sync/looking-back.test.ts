import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { cannotMount, mountMemory, unmount } from "../../support/disks/mounts.ts"
import { firstRelease } from "../../support/first-release.ts"
import { lacks } from "../../support/programs.ts"
import { MB, holds, noise, put, summaryOf, twoMachines } from "../../support/remote.ts"
import { eventually } from "../../support/sandbox.ts"
import { jsonLines, NEWER, OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

const first = await firstRelease()

const TREES = {
  one: { note: file("one", OLDER), drafts: folder({ a: file("draft a"), link: symlink("a") }), film: file("film") },
  two: { note: file("two"), renamed: file("film") },
  three: { note: file("three", NEWER), renamed: file("film"), added: file("added") },
}

/** `b` has held each of the trees in turn. `ids` are those of the three applies. */
const afterThree = (settings, prepare = () => {}) => {
  const box = syncBox({ ...TREES, b: {} }, settings)
  prepare(box)
  for (const name of Object.keys(TREES)) box.ok(`apply -q --mirror ${name}/ b`)
  const log = (line = "b") => jsonLines(box.ok(`log --json ${line}`))
  return {
    ...box,
    log,
    ids: log()
      .map(({ id }) => id)
      .reverse(),
  }
}

describe("log", () => {
  it("lists destinations, runs and versions", () => {
    const box = afterThree()
    expect(box.log("")).toMatchObject([
      { type: "destination", path: box.at("b"), runs: 3, last: box.ids[2], state: "here" },
    ])
    expect(box.log()[1]).toMatchObject({
      kind: "apply",
      state: "finished",
      source: box.at("two"),
      counts: { added: 0, replaced: 1, moved: 1, deleted: 3, adjusted: 0 },
    })
    expect(box.log("b ./note")).toMatchObject([
      { run: box.ids[2], fate: "replaced", bytes: 3 },
      { run: box.ids[1], fate: "replaced", time: [OLDER.time, 0] },
    ])
    expect(box.log("b drafts/")).toMatchObject([{ kind: "folder", fate: "deleted", files: 2, bytes: 7 }])
    expect(box.ok("log b film")).toMatch(/ moved to renamed\n$/)
    expect(box.ok("log b added")).toBe("Undo holds no version of added in b.\n")
  })

  it("follows a renamed destination, and tells of a removed one, whose files can still be had", () => {
    const box = afterThree()
    box.sh("mv b c")
    expect(box.log("")).toMatchObject([{ path: box.at("c"), state: "here" }])
    box.sh("rm -r c")
    expect(box.log("")).toMatchObject([{ path: box.at("b"), state: "gone" }])
    box.ok("restore -q b note --to found")
    expect(box.text("found")).toBe("two")
    box.sh("mkdir b")
    expect(box.stops(3, "restore b note")).toContain("add --run")
    box.ok("forget b")
    expect(box.ok("log")).toBe("Undo holds nothing on this machine.\n")
  })

  it("works while an apply holds the lock, and a damaged journal hides no other run", async () => {
    const box = afterThree()
    const { output } = box.start("hyla", ["sync", "apply", "--ask", "--mirror", "one/", "b"])
    await eventually(() => output.stderr.includes("[y/N]"))
    box.sh(`truncate -s 100 .local/state/hyla/undo-*/v1.${box.ids[0]}.*/journal.jsonl`)
    const { status, stdout, stderr } = box.sync("log b")
    expect([status, stdout.trimEnd().split("\n").length]).toEqual([1, 4])
    expect(stderr).toContain(`the journal of run ${box.ids[0]} cannot be used`)
  })
})

describe("restore", () => {
  it("-n changes nothing; then it copies the newest version, keeps what it replaces, and is undone", () => {
    const box = afterThree({ ordinaryUser: true })
    const before = box.tree("b")
    expect(box.ok("restore -n b note")).toMatch(
      /^To restore note as it was before .*:\n~ copy +note +3 B +overwrites a newer/,
    )
    expect(box.tree("b")).toEqual(before)
    expect(jsonLines(box.ok("restore --json b note"))).toMatchObject([
      { type: "restore", path: "note", run: box.ids[2] },
      { action: "copy", path: "note", result: "done" },
      { reason: "contents-changed" },
      { type: "summary", failed: 0 },
    ])
    expect([box.text("b/note"), box.log("b note").length, box.log()[0].kind]).toEqual(["two", 3, "restore"])
    box.ok("undo b")
    expect(box.tree("b")).toEqual(before)
  })

  it("of the whole of DEST leaves what was added, and finds a moved file under its new name", () => {
    const box = afterThree()
    box.ok(`restore b . --run ${box.ids[1]}`)
    expect(box.contents("b")).toEqual({ ...box.contents("three"), ...box.contents("one") })
  })

  it("reaches what an undo set aside", () => {
    const box = afterThree()
    box.ok("undo b")
    box.ok("restore b added")
    expect(box.text("b/added")).toBe("added")
  })

  it("names a file whose bytes were changed by hand after a move, and what is in the way", () => {
    const box = afterThree()
    box.sh("echo edited >b/renamed; echo mine >b/drafts")
    expect(box.sync("restore b film")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("does not hold that version"),
    })
    expect(box.sync("restore b drafts")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("move that away, or add --to"),
    })
    expect([fs.existsSync(box.at("b/film")), box.text("b/drafts")]).toEqual([false, "mine\n"])
  })

  it("passes over a stopped apply that had kept a file, and not yet replaced it", () => {
    const box = afterThree()
    const run = `v1.${box.ids[2]}.apply`
    box.sh(`cp -p two/note b/note; cd .local/state/hyla/undo-*; mv ${run}.* ${run}.partial.0`)
    expect([box.log()[0].counts.replaced, box.log("b note").length]).toEqual([0, 1])
    box.ok("restore b note")
    expect(box.text("b/note")).toBe("one")
  })

  it("lets no old run expire, since more may be wanted from it", () => {
    const box = afterThree()
    // This makes them decades old.
    box.sh("cd .local/state/hyla/undo-*; for run in v1.*; do mv $run v1.10${run#v1.??}; done")
    box.ok("restore -q b drafts/a")
    expect(box.log()).toHaveLength(4)
  })

  it.each([
    [3, "restore b missing", "undo holds no version of missing"],
    [3, "restore b note --run 5", "undo holds nothing of a run 5"],
    [3, "restore b note --to one", "one: it exists"],
    [3, "restore b note --to new/", "note is no folder"],
    [2, "restore b note --to far:x", "--to needs a name on this machine"],
    [2, "restore b ../one/note", "is no path inside b"],
    [2, "log b /etc/passwd", "is no path inside b"],
  ])("ends with %i for %s", (status, line, message) => expect(afterThree().stops(status, line)).toContain(message))

  it("reads what the first release kept, which in turn can undo it", () => {
    const box = syncBox({ ...TREES, b: {} })
    const old = { env: first.env(box) }
    for (const name of ["one", "two"]) box.ok(`apply -q --mirror ${name}/ b`, old)
    box.ok("restore b drafts")
    expect(box.text("b/drafts/a")).toBe("draft a")
    box.ok("undo b", old)
    expect(box.tree("b")).toEqual(box.tree("two"))
  })
})

describe("undo", () => {
  it("--since shows several applies as one plan, and asks once", () => {
    const box = afterThree()
    // The first apply is now a day old.
    box.sh(
      `cd .local/state/hyla/undo-*; run=$(echo v1.${box.ids[0]}.*); mv $run \${run/${box.ids[0]}/${box.ids[0] - 864e5}}`,
    )
    expect(
      box.ok("undo -n --since 1h b").replace(/from .* on/, "from then on"),
    ).toBe(`To take back 2 applies from then on:
+ mkdir   drafts/
+ restore drafts/a
+ restore drafts/link
~ restore note
> move    renamed → film
- delete  added

Plan: 3 to restore, 1 new folder, 1 to move, 1 to delete.
`)
    expect(box.sync("undo --ask --since 1h b", { input: "n\n" }).status).toBe(3)
    expect(box.tree("b")).toEqual(box.tree("three"))
    const lines = jsonLines(box.sync("undo --ask --json --since 1h b", { input: "y\n" }).stdout)
    expect([lines[0], lines.at(-1)]).toMatchObject([{ type: "undo", runs: [box.ids[2], box.ids[1]] }, { failed: 0 }])
    expect(box.tree("b")).toEqual(box.tree("one"))
    expect(box.stops(3, "undo --since 1h b")).toContain("no apply is kept since")
  })

  it("--since names a changed path once, and refuses to step past --no-undo", () => {
    const box = afterThree()
    box.sh("echo mine >b/note")
    const { status, stdout } = box.sync("undo -n --since 1h b")
    expect([status, stdout.match(/^! skip +note /gm).length]).toEqual([1, 1])
    box.ok("apply -q --no-undo --mirror one/ b && hyla sync apply -q --mirror two/ b")
    expect(box.stops(3, "undo --since 1h b")).toContain("--no-undo")
  })
})

it("forget -n frees nothing", () => {
  const box = afterThree()
  expect(box.ok("forget -n b")).toMatch(/^Would forget 3 runs, and free /)
  expect(box.log()).toHaveLength(3)
})

describe.skipIf(cannotMount())("on other disks", () => {
  it("log finds the data inside DEST, and knows when its disk is away", () => {
    const box = afterThree({}, ({ at }) => mountMemory(at("b")))
    expect(box.log("")).toMatchObject([{ path: box.at("b"), runs: 3 }])
    box.ok("restore -q b drafts")
    expect(box.text("b/drafts/a")).toBe("draft a")
    unmount(box.at("b"))
    expect(box.log("")).toMatchObject([{ state: "away" }])
    for (const line of ["log b", "restore b note"]) expect(box.stops(3, line)).toContain("is not mounted")
  })

  it("restore reads what a mount below DEST keeps", () => {
    const box = syncBox({
      a: { top: file("new"), usb: folder({ f: file("new") }) },
      b: { top: file("old top", OLDER) },
    })
    mountMemory(box.at("b/usb"))
    box.write({ "b/usb": { f: file("old f", OLDER) } })
    box.ok("apply a/ b && hyla sync restore b .")
    expect(box.contents("b")).toEqual({ top: "old top", "usb/f": "old f" })
  })
})

describe.skipIf(lacks("sshd", "ssh"))("on a host", () => {
  const twice = async (...options) => {
    const box = await twoMachines()
    for (const seed of [1, 2]) {
      put(`${box.home}/a/film`, noise(3 * MB, seed), { old: seed === 1 })
      summaryOf(await box.sync("apply", "--json", "a", "far:b", ...options))
    }
    return box
  }

  it("log, restore and restore --to work", async () => {
    const box = await twice()
    expect(jsonLines((await box.sync("log", "--json", "far:b", "film")).stdout)).toMatchObject([{ bytes: 3 * MB }])
    summaryOf(await box.sync("restore", "--json", "far:b", "film", "--to", "here"))
    summaryOf(await box.sync("restore", "--json", "far:b", "film"))
    expect([`${box.home}/here`, `${box.far}/b/film`].map((path) => holds(path, noise(3 * MB, 1)))).toEqual([true, true])
  })

  it("the first release there can do log and undo --since, and restore says what it needs", async () => {
    const old = ["--remote-command", `${first.bin}/hyla`]
    const box = await twice(...old)
    expect(jsonLines((await box.sync("log", "--json", "far:b", ...old)).stdout)).toHaveLength(2)
    expect(await box.sync("restore", "far:b", "film", ...old)).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("too old"),
    })
    summaryOf(await box.sync("undo", "--json", "--since", "1h", "far:b", ...old))
    expect(fs.existsSync(`${box.far}/b`)).toBe(false)
  })
})
