import fs from "node:fs"
import { describe, expect, it, onTestFinished } from "vitest"
import { cannotMount, mountMemory, unmount } from "../../support/disks/mounts.ts"
import { historyBox } from "../../support/history.ts"
import { lacks } from "../../support/programs.ts"
import { expectOneLine } from "../../support/remote.ts"
import { checkout, eventually, scratch } from "../../support/sandbox.ts"
import { startSshd } from "../../support/sshd.js"
import { hookedShell, matches, SHELLS } from "../../support/terminal.ts"

const named = (name) => {
  const box = historyBox()
  box.env.HYLA_HOST = name
  const stamp = `${box.data}/commands/sharing/exchanged`
  return {
    ...box,
    stamp,
    sync: (...args) => box.ok("cmd-history", ["sync", ...args]),
    add: (text) => box.ok("cmd-history", ["add", text]),
    join: (first, place) =>
      box.ok("cmd-history", ["sync", place, "--key-file", "-"], { input: first.sync("--show-key") }),
    /** As if five minutes had passed. */
    makeDue: () => fs.writeFileSync(stamp, `${Math.floor(Date.now() / 1000) - 301}\n`),
  }
}

const expectError = (ended, status, pattern) => expectOneLine(ended, status, pattern, "cmd-history")

const bytesOf = (place) =>
  fs
    .readdirSync(place)
    .map((name) => name + fs.readFileSync(`${place}/${name}`, "latin1"))
    .join()

it.skipIf(lacks("sshd", "ssh", "tmux", "fzf", ...SHELLS))(
  "three machines, one through a host, find each other's commands in Ctrl-R unasked; a removal reaches all",
  async () => {
    const boxes = ["desk", "laptop", "tablet"].map(named)
    const [desk, laptop, tablet] = boxes
    const sshd = await startSshd(`${desk.root}/sshd`, { home: `${desk.root}/far`, path: desk.env.PATH })
    onTestFinished(sshd.stop)
    fs.symlinkSync(sshd.ssh, `${desk.root}/bin/ssh`)
    const place = `${desk.root}/far/history`
    expect(desk.sync("far:history")).toContain(`cmd-history sync far:${place} --key-file FILE`)
    for (const box of [laptop, tablet]) box.join(desk, place)
    const terms = []
    for (const [at, box] of boxes.entries()) terms.push(await hookedShell(box, SHELLS[at]))
    const promptLater = async (at) => {
      const state = () => fs.readFileSync(`${boxes[at].data}/commands/sharing/state.json`, "utf8")
      const before = JSON.parse(state()).last.at
      boxes[at].makeDue()
      await terms[at].run(" true")
      await eventually(() => JSON.parse(state()).last.at > before)
    }
    for (const [at, term] of terms.entries()) await term.run(`echo from-${SHELLS[at]} >/dev/null`)
    for (const at of [0, 1, 2, 0, 1]) await promptLater(at)
    for (const term of terms) {
      term.press("C-r")
      await matches(term, "3/3")
      for (const scope of ["this folder", "this shell", "this machine"]) await (term.press("C-r"), term.see(scope))
      await matches(term, "1/1")
      term.press("Escape")
      await term.waitFor((screen) => !screen.includes("forget"))
      expect(term.screen()).not.toMatch(/Sent|\[\d\]/)
    }
    expect(tablet.entries("cmd-history", "--host", "desk")).toMatchObject([
      { text: "echo from-zsh >/dev/null", host: "desk", status: 0 },
    ])
    expect(tablet.texts("cmd-history", "--host", "tablet")).toEqual(["echo from-fish >/dev/null"])
    expect(bytesOf(place)).not.toMatch(/from-|desk|laptop|tablet|home/)

    expect(laptop.ok("cmd-history", ["remove", "--matching", "from-zsh"])).toContain("this machine, and then desk.")
    for (const box of [laptop, desk, tablet]) box.sync()
    for (const box of boxes)
      expect([box.texts("cmd-history").length, box.storeText().includes("from-zsh")]).toEqual([2, false])
  },
)

describe.each(SHELLS)("%s", (shell) => {
  it.skipIf(lacks("tmux", shell))(
    "starts one exchange in five minutes, whose ssh cannot prompt, and doctor tells",
    async () => {
      const box = named("desk")
      const reach = box.write(
        "reach",
        `[ -e ~/away ] || exec sh -c "$2"\necho $SSH_ASKPASS_REQUIRE >>~/tries; echo password: >/dev/tty; exit 255`,
      )
      box.sync("far:place", "-e", `sh ${reach}`)
      box.write("away", "")
      box.makeDue()
      const term = await hookedShell(box, shell)
      await eventually(() => fs.readFileSync(`${box.data}/commands/sharing/state.json`, "utf8").includes("problem"))
      for (const line of ["true", "true"]) await term.run(line)
      expect([box.read("tries"), term.screen()]).toEqual([
        "never\n",
        expect.stringMatching(/^<1:0> true\n<2:0> true\n<3:0>$/),
      ])
      expect(box.run("hyla", ["doctor"]).stdout).toMatch(
        /^problem +sharing +the exchange of .* failed: far: sh failed/m,
      )
    },
  )
})

it("keeps the key private, reads it as people save it, and refuses a wrong one", () => {
  const [a, b, other] = ["a", "b", "other"].map(named)
  const place = `${a.home}/place`
  a.sync(place)
  other.sync("elsewhere")
  const key = a.sync("--show-key").trim()
  expect(fs.statSync(`${a.data}/commands/sharing/key`).mode & 0o777).toBe(0o600)
  a.add(`echo ${key} | cmd-history sync place --key-file -`)
  expect(a.texts("cmd-history")).toEqual([])

  const before = bytesOf(place)
  const joining = (input, ...args) => b.run("cmd-history", ["sync", place, ...args], { input })
  expectError(joining(""), 3, /other machines share through it/)
  expectError(joining(other.sync("--show-key"), "--key-file", "-"), 3, /this is not its key/)
  expectError(joining(key.slice(0, -1), "--key-file", "-"), 2, /it is no key/)
  expect(joining("", "--key-file", key).stderr).not.toContain(key)
  expectError(b.run("cmd-history", ["sync"]), 2, /not shared/)
  expect([bytesOf(place), b.storeFiles()]).toEqual([before, []])
  expect(b.sync(place, "--key-file", b.write("key", Buffer.from(`\ufeff\r\n${key} \r\n`, "utf16le")))).toContain(
    "also there: a",
  )
})

it("each machine's own filters apply to what leaves and what arrives; an export stays of format 1", () => {
  const [a, b] = ["a", "b"].map(named)
  for (const text of ["private a", "unwanted by b", "plain"]) a.add(text)
  a.ok("cmd-history", ["compact"])
  expect(a.storeText()).toContain("hyla-history 1 commands")
  a.write(".config/hyla/ignore", "private *\n")
  b.write(".config/hyla/ignore", "unwanted *\n")
  a.sync("place")
  b.join(a, `${a.home}/place`)
  expect([b.texts("cmd-history"), b.storeText().match(/private|unwanted/)]).toEqual([["plain"], null])
  expect(b.ok("cmd-history", ["export"])).toMatch(
    /^hyla-history 1 commands\n\S+\t1\tuse\t.*\tplain\t\S+\nhyla-history end\n$/,
  )
  b.sync("--off")
  expect([fs.existsSync(b.stamp), b.texts("cmd-history", "--host", "a")]).toEqual([false, ["plain"]])
})

it("remembers its name and its way to the host, and says what a removal does not reach", () => {
  const box = named("desk")
  const remove = (...args) => box.ok("cmd-history", ["remove", ...args])
  box.sync("far:place", "-e", `sh ${box.write("reach", 'exec sh -c "$2"')}`)
  delete box.env.HYLA_HOST
  expect(box.run("cmd-history", ["sync", "far:other"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("This is desk; no other"),
    stderr: expect.stringMatching(/sent to far:.*place stays there/),
  })
  for (const text of ["pin 1", "pin 2", "ls"]) box.add(text)
  expect(remove("--matching", "n 1")).toContain("Only commands that have arrived here")
  expect(remove("--matching", box.home)).toContain("Took a folder with that text off 2 uses.")
  box.sync("--off")
  box.sync("place")
  expect(box.sync("--off")).toContain("No longer shared")
  expect(remove("pin 2")).toContain("Sharing is off")
})

it("a state that is damaged is named, and starting again mends it", () => {
  const box = named("desk")
  box.sync("place")
  fs.writeFileSync(`${box.data}/commands/sharing/state.json`, "{")
  expectError(box.run("cmd-history", ["sync"]), 3, /state.json: it is missing or damaged/)
  expect(box.run("hyla", ["doctor"]).stdout).toMatch(/^problem +sharing .*state.json/m)
  box.sync("place")
  expect(box.sync("--retire", "desk")).toContain("no other machine")
})

it.skipIf(cannotMount())("makes no place anew, and writes nothing where its disk is away", () => {
  const [a, b] = ["a", "b"].map(named)
  a.sync("place")
  fs.rmSync(`${a.home}/place`, { recursive: true })
  expectError(a.run("cmd-history", ["sync"]), 3, /place does not exist/)
  b.sync(mountMemory(`${b.home}/stick`))
  unmount(`${b.home}/stick`)
  expectError(b.run("cmd-history", ["sync"]), 3, /it is not mounted/)
  expect([fs.existsSync(`${a.home}/place`), fs.readdirSync(`${b.home}/stick`)]).toEqual([false, []])
})

it.skipIf(lacks("strace"))("kill -9 at any rename or unlink of an exchange loses and doubles nothing", async () => {
  const [a, b] = ["a", "b"].map(named)
  const place = `${a.home}/place`
  a.add("secret")
  a.sync(place)
  b.join(a, place)
  b.add("from b")
  b.ok("cmd-history", ["remove", "secret"])
  b.sync()
  a.add("from a")
  const saved = scratch()
  const sh = (script) => a.ok("sh", ["-c", script])
  sh(`cp -a .local place ${saved}`)
  let kills = 0
  for (const calls of ["rename", "renameat,renameat2", "unlinkat"]) {
    for (let when = 1; ; when += calls === "rename" ? 2 : 1) {
      sh(`rm -r .local place; cp -a ${saved}/. .`)
      const killing = ["-o", "/dev/null", "-e", `inject=${calls.replace(/\w+/g, "?$&")}:signal=KILL:when=${when}`]
      if (a.run("strace", [...killing, "cmd-history", "sync"]).status === 0) break
      kills++
      a.sync()
      a.sync()
      expect(a.entries("cmd-history").map(({ text, count }) => [text, count])).toEqual([
        ["from b", 1],
        ["from a", 1],
      ])
      expect([a.storeText().includes("secret"), fs.readdirSync(place).filter((name) => name[0] === ".")]).toEqual([
        false,
        [],
      ])
    }
  }
  b.sync()
  expect([kills > 4, b.texts("cmd-history")]).toEqual([true, ["from b", "from a"]])
})

it("opens a place of version 1, and a store of format 2", () => {
  const fixtures = `${checkout}/test/fixtures/history-2`
  const [old, fresh] = ["desk", "fresh"].map(named)
  fs.cpSync(`${fixtures}/store`, old.data, { recursive: true })
  fs.cpSync(`${fixtures}/place`, `${fresh.home}/place`, { recursive: true })
  fresh.sync("place", "--key-file", `${fixtures}/store/commands/sharing/key`)
  const expected = (host) => [
    { text: "make", count: 1, cwd: "/usr", ...host },
    { text: "echo 'a\tb\nc'", count: 1, host: "laptop" },
  ]
  expect([old.entries("cmd-history"), fresh.entries("cmd-history")]).toMatchObject([
    expected({}),
    expected({ host: "desk" }),
  ])
  expect(old.run("hyla", ["doctor"]).stdout).toContain("as desk, through ../place, with laptop")
  for (const box of [old, fresh]) {
    expect(box.run("cmd-history", ["import", "-"], { input: ": 1700000000:0;removed\n" }).stdout).toContain(
      "took 0 commands, dropped 1",
    )
  }
})
