import fs from "node:fs"
import { describe, expect, it, onTestFinished } from "vitest"
import { historyBox } from "../../support/history.ts"
import { lacks } from "../../support/programs.ts"
import { eventually, isRoot } from "../../support/sandbox.ts"
import { hookedShell, SHELLS } from "../../support/terminal.ts"

const complaints = (term) =>
  term
    .screen()
    .split("\n")
    .filter((line) => !line.startsWith("<"))

/** Makes the store a small disk, and returns functions that fill it and free it. */
const smallDisk = (box) => {
  fs.mkdirSync(box.data, { recursive: true })
  box.ok("mount", ["-t", "tmpfs", "-o", "size=256k,mode=700", "tmpfs", box.data])
  onTestFinished(() => void box.run("umount", ["-l", box.data]))
  return {
    fill: () => box.sh(`cat /dev/zero > ${box.data}/filler`),
    free: () => fs.rmSync(`${box.data}/filler`),
  }
}

describe.each(SHELLS)("%s stays quiet", (shell) => {
  const test = it.skipIf(lacks("tmux", shell))

  test("when the store is read-only, is deleted, or has a pipe for a file, and when its folder is deleted", async () => {
    const box = historyBox({ ordinaryUser: true })
    const term = await hookedShell(box, shell)
    await term.run("true 1")
    box.ok("chmod", ["-R", "a-w", box.data])
    await term.run("cd /usr; cd")
    expect(box.texts("cmd-history")).toEqual(["true 1"])
    box.ok("chmod", ["-R", "u+w", box.data])
    box.ok("rm", ["-r", box.data])
    await term.run("true 2")
    box.ok("mkfifo", [`${box.data}/commands/generation`])
    await term.run("mkdir doomed; cd doomed; rmdir ../doomed")
    await term.run("true 3")
    expect(complaints(term)).toEqual([])
    expect(box.texts("cmd-history", "true")).toEqual(["true 2", "true 3"])
  })

  it.skipIf(lacks("tmux", "strace", shell))("on a slow disk, and soon stops waiting for it", async () => {
    const box = historyBox()
    box.ok("cmd-history", ["add", "first"])
    box.ok("cmd-history", ["compact"])
    const slow = [
      "-P",
      `${box.data}/commands/generation`,
      "-e",
      "trace=openat",
      "-e",
      "inject=openat:delay_exit=150000",
    ]
    const term = await hookedShell(box, shell, { wrapper: ["strace", "-f", "--seccomp-bpf", "-o", "trace", ...slow] })
    const waiters = () => box.read("trace").match(/^\d+(?= +openat)/gm)
    for (const line of ["true", "false", "true 2"]) await term.run(line)
    await eventually(() => box.entries("cmd-history").filter(({ status }) => status !== undefined).length === 3)
    // Two slow records, each with two looks at the generation. Fish does not time the ending between them.
    expect(waiters().filter((pid) => pid === waiters()[0])).toHaveLength(shell === "fish" ? 6 : 4)
    expect(box.entries("cmd-history").map(({ count, status }) => [count, status])).toEqual([
      [1, undefined],
      [1, 0],
      [1, 1],
      [1, 0],
    ])
    expect(box.ok("find", [box.data, "-perm", "/077"])).toBe("")
    expect(complaints(term)).toEqual([])
  })

  it.skipIf(lacks("tmux", shell) || !isRoot)("on a full disk, and loses nothing from before or after", async () => {
    const box = historyBox()
    const disk = smallDisk(box)
    const term = await hookedShell(box, shell)
    await term.run("true before")
    disk.fill()
    await term.run(`true ${"x".repeat(5000)}`)
    await term.run("clear")
    for (const line of ["true lost", "cd /usr"]) await term.run(line)
    expect(complaints(term)).toEqual([])
    disk.free()
    await term.run("true after")
    expect(box.texts("cmd-history")).toEqual(["true before", "true after"])
  })

  it.skipIf(lacks("tmux", shell) || !isRoot)("as root in a user's HOME, and leaves the store theirs", async () => {
    const box = historyBox({ ordinaryUser: true })
    box.ok("cmd-history", ["add", "mine"])
    const asRoot = { ...box, run: (program, args, options) => box.run(program, args, { ...options, uid: 0, gid: 0 }) }
    const term = await hookedShell(asRoot, shell)
    for (const line of ["cd /usr", "cmd-history add roots", "cmd-history compact", "mru-files add /etc/passwd"]) {
      expect(await term.run(line)).toBe(0)
    }
    expect(box.ok("find", [box.data, "-uid", "0"])).toBe("")
    box.ok("cmd-history", ["add", "mine again"])
    expect(box.texts("cmd-history")).toEqual(["mine", "roots", "mine again"])
  })
})

it.skipIf(!isRoot)("on a full disk a command says so, and the store stays whole", () => {
  const box = historyBox()
  const disk = smallDisk(box)
  box.ok("cmd-history", ["import", "-"], { input: "one\ntwo\n" })
  box.ok("cmd-history", ["add", "three"])
  disk.fill()
  for (const args of [["compact"], ["remove", "one"], ["add", "x".repeat(9000)]]) {
    expect(box.run("cmd-history", args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/the disk is full.*\n$/),
    })
  }
  disk.free()
  box.ok("cmd-history", ["add", "four"])
  expect(box.texts("cmd-history")).toEqual(["one", "two", "three", "four"])
})
