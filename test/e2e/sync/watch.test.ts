import fs from "node:fs"
import { setTimeout } from "node:timers/promises"
import { describe, expect, it } from "vitest"
import { cannotMount, mountMemory, unmount } from "../../support/disks/mounts.ts"
import { lacks } from "../../support/programs.ts"
import { twoMachines } from "../../support/remote.ts"
import { eventually } from "../../support/sandbox.ts"
import { manyFiles, syncBox } from "../../support/sync-box.ts"
import { contentsOf, file, folder, writeTree } from "../../support/tree.ts"
import { startWatch, untilEqual } from "../../support/watching.ts"

const TREE = {
  ...manyFiles(30),
  left: folder(manyFiles(2, "l")),
  right: folder(manyFiles(2, "r")),
  big: file("x".repeat(1e5)),
}

const watching = async (line, trees = { a: TREE }, settings) => {
  const box = syncBox(trees, settings)
  const watch = await startWatch(box, line)
  const sh = (script) => expect(box.sh(script), script).toMatchObject({ status: 0, stderr: "" })
  return { ...box, ...watch, sh, after: (script) => (sh(script), untilEqual(box.at("a"), box.at("b"))) }
}

describe.each([
  ["with events", ""],
  ["polling", "--poll 0.1"],
])("%s", (_, mode) => {
  it("follows new folders, editors, renames, a rebuilt folder and a swapped one", async () => {
    const box = await watching(`${mode} --mirror --json a b`, {
      a: TREE,
      full: { x: folder({ y: folder({ z: file("z") }) }) },
    })
    await box.after("mkdir -p a/p/q/r; echo 1 >a/p/q/r/f; mv full a/")
    await box.after("echo 2 >>a/p/q/r/f; echo 3 >a/full/x/y/new")
    await box.after("for i in 1 2; do echo $i >a/.f0.tmp; sleep .2; mv a/.f0.tmp a/f0; done")
    await box.after("mv a/p a/renamed; echo 4 >>a/renamed/q/r/f")
    await box.after(
      "for i in $(seq 15); do rm -rf a/vendor; mkdir -p a/vendor/$i; seq 30 | (cd a/vendor/$i; xargs touch); sleep .03; done",
    )
    await box.after("rm -r a/vendor; sleep .3; mkdir a/vendor")
    await box.after("rm -r a/left; ln -s right a/left")
    await box.after("mkdir a/n; mv a/big a/n/")
    const onBig = await eventually(() => /^.*"n\/big".*\n/m.exec(box.output.stdout))
    expect(JSON.parse(onBig[0])).toMatchObject({ action: "move", from: "big", result: "done" })
    const { status, stderr } = await box.stop("SIGINT")
    expect(status, stderr).toBe(130)
  })

  it("holds back an rm -r of most of it, keeps copying, and goes on when the files return", async () => {
    const box = await watching(`${mode} --delete a b`)
    box.sh("cp -a a saved; for f in a/f*; do rm $f; sleep .01; done")
    await box.says(/holding back the deletion of 30 files, since that is over the limit; .*--max-delete all`\n$/)
    box.sh("echo new >a/new")
    await eventually(() => fs.existsSync(box.at("b/new")))
    expect(Object.keys(box.contents("b"))).toHaveLength(36)
    await box.after("cp -a saved/f* a/; rm a/new")
    await box.says(/no deletion is held back any more\n$/)
  })

  it("does not empty DEST when the source is replaced, or gone", async () => {
    const box = await watching(`${mode} --delete a b`, { a: manyFiles(3), other: { g: file() } })
    box.sh("mv a away")
    await box.says(/a does not exist.*it will be tried again\n/)
    box.sh("mv other a")
    await box.says(/holding back the deletion of 3 files, since the source was unmounted or replaced/)
    await eventually(() => fs.existsSync(box.at("b/g")))
    expect(Object.keys(box.contents("b"))).toEqual(["f0", "f1", "f2", "g"])
  })

  it("obeys a .gitignore as it changes", async () => {
    const box = await watching(`${mode} --gitignore a b`, {
      a: { ".gitignore": file("out"), d: folder({ out: folder({ f: file() }), e: folder() }) },
    })
    box.sh("echo e >a/.gitignore")
    await eventually(() => fs.existsSync(box.at("b/d/out/f")))
    box.sh("echo secret >a/d/e/f; echo 1 >a/d/out/g")
    await eventually(() => fs.existsSync(box.at("b/d/out/g")))
    expect(Object.keys(box.contents("b"))).toEqual([".gitignore", "d/out/f", "d/out/g"])
  })
})

it.skipIf(cannotMount())("holds deletions while a disk below the source is unmounted", async () => {
  const box = syncBox({ a: { ...manyFiles(30), disk: folder() } })
  mountMemory(box.at("a/disk"))
  box.write({ "a/disk": manyFiles(2) })
  const watch = await startWatch(box, "--delete a b")
  unmount(box.at("a/disk"))
  await watch.says(/deletion of 2 files, since the source was unmounted/)
  expect(box.contents("b/disk")).toEqual({ f0: "f0", f1: "f1" })
})

it("deletes what it may of a folder that must stay", async () => {
  const box = await watching("--mirror -f 'P .env' a b", {
    a: { top: file(), web: folder({ i: file() }) },
    b: { web: folder({ ".env": file() }) },
  })
  box.sh("mv a/web away")
  await eventually(() => !fs.existsSync(box.at("b/web/i")))
  expect(Object.keys(box.contents("b"))).toEqual(["top", "web/.env"])
})

it("an ignore file that is away for a moment lets nothing through", async () => {
  const trees = { a: { ".gitignore": file(".env"), ".env": file("secret") }, b: { ".env": file("theirs") } }
  const box = await watching("--mirror --gitignore a b", trees)
  box.sh("mv a/.gitignore away; echo 1 >a/f; sleep .3; (sleep .3; cat away) >a/.gitignore")
  await eventually(() => fs.existsSync(box.at("b/f")))
  expect(box.text("b/.env")).toBe("theirs")
})

it("during a hold, a lock file still goes, and a file still becomes a folder", async () => {
  const box = await watching("--mirror a b", { a: { many: folder(manyFiles(30)), k: file(), old: file("old") } })
  box.sh("rm -r a/many")
  await box.says(/holding back/)
  box.sh("echo 1 >a/lock; sleep .3; rm a/lock a/old a/k; mkdir a/k; echo 2 >a/k/work")
  await eventually(() => fs.existsSync(box.at("b/k/work")))
  expect(fs.readdirSync(box.at("b"))).toEqual(["k", "many", "old"])
})

it("undo says so if it would reach across runs that have expired", () => {
  const box = syncBox({ a: { f: file("1") } })
  box.ok("apply a b")
  const aged = `for run in .local/state/hyla/undo-*/v1.*; do mv $run \${run/v1.1/v1.}; done`
  box.sh(`${aged}; echo 2 >a/f`)
  box.ok("apply a b")
  expect(box.sync("undo -n --since 1990-01-01 b")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/have expired/),
  })
  box.ok("undo --since 1h b")
})

it("catches up after the kernel's queue has overflowed", async () => {
  const box = await watching("--no-fsync a b")
  const events = Number(fs.readFileSync("/proc/sys/fs/inotify/max_queued_events", "utf8"))
  box.child.kill("SIGSTOP")
  for (let at = 0; at < events + 10_000; at++) fs.chmodSync(box.at(`a/f${at % 2}`), 0o600)
  box.sh("mkdir a/right/new; echo 1 >a/right/new/f; echo 2 >a/left/l0")
  box.child.kill("SIGCONT")
  await box.after("")
})

it("prints a line a round, holds the lock by name, and each round can be undone", async () => {
  const box = await watching("--delete a b")
  const lines = () => box.output.stdout.split("\n").length - 1
  for (const count of [2, 3]) {
    await box.after(`echo ${count} >a/f0`)
    await eventually(() => lines() === count)
  }
  expect(box.output.stdout).toMatch(
    /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d  .*\n){2}.{19}  f0: 1 copied \(2 B\); 1 replacing a file\n$/,
  )
  for (const line of ["apply a b", "undo b", "watch a b/left"])
    expect(box.stops(3, line)).toContain(`is locked by the watch of a (process ${box.child.pid} on `)
  expect(box.ok("log b").match(/ watch /g)).toHaveLength(3)
  expect(await box.stop()).toMatchObject({ status: 143, stderr: "" })
  box.ok("undo b")
  expect(box.text("b/f0")).toBe("2\n")
})

it("rests when its own folders and DEST lie inside SRC", async () => {
  const box = await watching("--delete --exclude /b . b", { a: manyFiles(3) })
  box.sh("echo 1 >a/new")
  await eventually(() => fs.existsSync(box.at("b/a/new")))
  await setTimeout(1000)
  const wakes = () =>
    Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(fs.readFileSync(`/proc/${box.child.pid}/status`, "utf8"))[1])
  const [before, printed] = [wakes(), box.output.stdout]
  await setTimeout(1500)
  expect(wakes() - before).toBeLessThan(10)
  expect(box.output.stdout).toBe(printed)
})

it("says a failing path once, lists it, and copies it when it can", async () => {
  const box = await watching(
    "--err-list failing a b",
    { a: { d: folder({ f: file("1") }, { mode: 0 }), g: file() } },
    { ordinaryUser: true },
  )
  await box.says(/d: .*permission denied/)
  await eventually(() => fs.existsSync(box.at("failing")) && box.text("failing") === "d\n")
  box.sh("echo 1 >a/g; sleep 1.2")
  await box.after("chmod 755 a/d")
  await box.after("echo 2 >a/d/f")
  await eventually(() => box.text("failing") === "")
  expect(box.output.stderr).toMatch(/^.*\n$/)
})

it.skipIf(cannotMount())("says once that the disk is full, copies what fits, and the rest later", async () => {
  const box = syncBox({ a: { d: folder() }, disk: {} })
  mountMemory(box.at("disk"), "1m")
  fs.writeFileSync(box.at("disk/filler"), Buffer.alloc(600e3, 1))
  const watch = await startWatch(box, "a disk/b")
  fs.writeFileSync(box.at("a/d/large"), Buffer.alloc(600e3, 1))
  await watch.says(/is to be written, but only .* it will be tried again\n/)
  fs.writeFileSync(box.at("a/d/small"), "1")
  await eventually(() => fs.existsSync(box.at("disk/b/d/small")))
  fs.rmSync(box.at("disk/filler"))
  await untilEqual(box.at("a"), box.at("disk/b"))
  expect((await watch.stop()).stderr).toMatch(/^.*\n$/)
})

it("refuses what an apply would, and what it cannot watch; -n and --ask are about the first round", () => {
  const box = syncBox({ a: { f: file() }, b: manyFiles(30) })
  expect(box.stops(3, "watch --delete a b")).toContain("30 of the destination's 30 files")
  expect(box.stops(2, "watch a/f b")).toContain("is a file")
  expect(box.stops(2, "watch far:a b")).toContain("SRC must be on this machine")
  expect(box.ok("watch -n a b")).toBe(box.ok("plan a b"))
  expect([box.sync("watch --ask a b", { input: "n\n" }).status, fs.existsSync(box.at("b/f"))]).toEqual([3, false])
})

it("follows a list, and symlinks out of the tree, by polling", async () => {
  const box = syncBox({ a: { f: file("1"), other: file() }, outside: file("1"), list: file("f\nlink\n") })
  const watch = await startWatch(box, "--poll 0.1 -L --files-from list a b")
  box.sh("ln -s ../outside a/link; echo 2 >outside")
  await eventually(() => fs.existsSync(box.at("b/link")) && box.text("b/link") === "2\n")
  await watch.stop()
  expect(box.contents("b")).toEqual({ f: "1", link: "2\n" })
})

/** Rewrites and adds files until it is stopped. Each version is one line, many times over. */
const churn = (root) => {
  let turn = 0
  const timer = setInterval(() => {
    fs.writeFileSync(`${root}/../next`, `${++turn}\n`.repeat(5000))
    fs.renameSync(`${root}/../next`, `${root}/${turn % 3 ? "left/l0" : `right/new${turn}`}`)
  }, 5)
  return () => clearInterval(timer)
}

const expectWhole = (root) => {
  for (const [path, text] of Object.entries(contentsOf(root))) {
    if (text.includes("\n") && !path.includes(".hyla-"))
      expect(text === text.slice(0, text.indexOf("\n") + 1).repeat(5000), path).toBe(true)
  }
}

it("kill -9 at any moment loses nothing, and the next start catches up", async () => {
  const box = syncBox({ a: TREE, b: TREE })
  const start = box.contents("b")
  for (const milliseconds of [13, 170, 420, 650]) {
    const watch = await startWatch(box, "--mirror a b")
    const stop = churn(box.at("a"))
    await setTimeout(milliseconds)
    await watch.stop("SIGKILL")
    stop()
    expectWhole(box.at("b"))
  }
  const watch = await startWatch(box, "--mirror a b")
  await untilEqual(box.at("a"), box.at("b"))
  await watch.stop()
  box.sync("undo -q --since 1h b")
  expect(box.contents("b")).toEqual(start)
})

it.skipIf(lacks("sshd", "ssh"))("a host that goes away costs two lines, and a cut link loses nothing", async () => {
  const box = await twoMachines()
  const [a, b] = [writeTree(`${box.home}/a`, TREE), `${box.far}/b`]
  const link = await box.faultyLink(Infinity)
  fs.writeFileSync(
    `${box.home}/reach`,
    `[ -e away ] && { echo no route >&2; exit 255; }; echo >>logins; exec ${link.options[1]} "$@"`,
  )
  const watch = await startWatch(box, "--mirror -e 'sh reach' a far:b")
  for (const turn of Array(20).keys()) {
    fs.writeFileSync(`${a}/f${turn}`, "new")
    await untilEqual(a, b)
  }
  expect(fs.readFileSync(`${box.home}/logins`, "utf8")).toBe("\n")
  expect((await box.sync("apply", "a", "far:b")).stderr).toContain("locked by the watch of a")
  for (const [turn, milliseconds] of [35, 140].entries()) {
    const stop = churn(a)
    await setTimeout(milliseconds)
    fs.writeFileSync(`${box.home}/away`, "")
    link.cut()
    await setTimeout(1200)
    stop()
    expectWhole(b)
    fs.rmSync(`${box.home}/away`)
    await untilEqual(a, b)
    expect(watch.output.stderr).toMatch(
      new RegExp(`^(.*the connection was lost.*\\n.*working again.*\\n){${turn + 1}}$`),
    )
  }
})
