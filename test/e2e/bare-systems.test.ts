// Containers and old servers: no home folder, no /proc, BusyBox for the usual programs, an old Node.
import fs from "node:fs"
import { hostname } from "node:os"
import { describe, expect, it } from "vitest"
import manifest from "../../package.json" with { type: "json" }
import { historyBox } from "../support/history.ts"
import { findProgram, lacks } from "../support/programs.ts"
import { expectOneLine } from "../support/remote.ts"
import { checkout, eventually, isRoot } from "../support/sandbox.ts"

const PROGRAMS = Object.keys(manifest.bin)

/** The arguments for a sync of the folder `a` to a host that is this machine, entered with `prefix`. */
const toHost = (box, prefix, destination = "b") => {
  box.write("a/x", "x")
  fs.chmodSync(box.write("rsh", `#!/bin/sh\n${prefix} /bin/sh -c "$2"\n`), 0o755)
  return ["sync", "apply", "-e", `${box.home}/rsh`, "a", `far:${destination}`]
}

describe.skipIf(!isRoot)("for a user without HOME and without an account", () => {
  const STRANGER = 61234
  const homeless = (env = {}) => {
    const box = historyBox({ ordinaryUser: true })
    fs.chmodSync(box.home, 0o777)
    const settings = { uid: STRANGER, gid: STRANGER, env: { HOME: undefined, ...env } }
    return { ...box, sh: (line) => box.sh(line, settings) }
  }

  it.each(["hyla --version", "hyla init zsh", "cmd-history --help"])("%s works", (line) => {
    expect(homeless().sh(line)).toMatchObject({ status: 0, stderr: "" })
  })

  it("what needs a home folder says so in one line", () => {
    const box = homeless({ HOME: "" })
    const verbs = ["add x", "list", "remove x", "clean", "import", "export", "stats"]
    const lines = ["hyla setup", "hyla setup zsh", "hyla setup --remove", "hyla doctor", "cwd-history query"]
    for (const line of [...lines, ...verbs.map((verb) => `cmd-history ${verb}`)]) {
      const stderr = expect.stringMatching(/^.*: no home folder: HOME is not set.*\n$/)
      expect(box.sh(line), line).toEqual({ status: 1, stdout: "", stderr })
    }
  })

  it("the history works in HYLA_DATA_DIR", () => {
    const box = homeless({ HYLA_DATA_DIR: "data" })
    const line = "cmd-history add ls && echo pwd | cmd-history import --from lines - && cmd-history remove ls"
    expect(box.sh(line)).toMatchObject({ status: 0, stderr: "" })
    expect(box.sh("cmd-history list").stdout).toBe("pwd\n")
    expect(box.sh("hyla doctor").stdout.match(/^problem.*/gm)).toEqual([expect.stringContaining("no home folder")])
  })

  it("hyla serve takes an absolute path, and names the cause for another", () => {
    const box = homeless()
    box.env.XDG_STATE_HOME = `${box.home}/state`
    expect(box.sh(`hyla ${toHost(box, "", `${box.home}/b`).join(" ")}`)).toMatchObject({ status: 0, stderr: "" })
    expect(box.read("b/x")).toBe("x")
    expect(box.sh(`hyla ${toHost(box, "").join(" ")}`).stderr).toMatch(/^hyla sync apply: far.*no home folder.*\n$/)
  })
})

describe.skipIf(!isRoot || lacks("unshare"))("without /proc", () => {
  const hidden = (line) => ["--mount", "bash", "-c", `mount -t tmpfs none /proc && ${line}`]

  it("the history commands, setup and doctor work, also with an argument that is not UTF-8", () => {
    const box = historyBox()
    const line = "cmd-history add $'caf\\xe9' && cmd-history compact && hyla setup bash && hyla doctor"
    expect(box.run("unshare", hidden(line)).status).toBe(0)
    expect(box.texts("cmd-history")).toEqual(["caf\ufffd"])
  })

  /** Whether `compact` gives way to a lock of this process, made so many minutes ago. */
  const givesWay = (start, minutes, elapsed) => {
    const box = historyBox()
    box.ok("cmd-history", ["add", "ls"])
    const lock = box.write(`.local/share/hyla/commands/lock.${process.pid}.${start}.x.${hostname()}`, "")
    const made = Date.now() / 1000 - minutes * 60
    fs.utimesSync(lock, made, made)
    // The ps of macOS needs no /proc.
    fs.writeFileSync(`${box.root}/bin/ps`, `#!/bin/sh\necho '${elapsed}'\n`, { mode: 0o755 })
    box.ok("unshare", hidden("cmd-history compact"))
    return fs.existsSync(lock)
  }

  it("the lock of a live process holds, though its start cannot be checked", () => {
    expect(givesWay("123", 1, "")).toBe(true)
  })

  it.each([
    ["01:00:05", true],
    ["2-00:00:00", true],
    ["   59:00", false],
    ["", false],
  ])("a lock from an hour ago, whose process has run for %j, holds: %s", (elapsed, holds) => {
    expect(givesWay("", 60, elapsed)).toBe(holds)
  })
})

it.skipIf(lacks("busybox"))("BusyBox's env is understood when the host has no node", () => {
  const box = historyBox()
  const command = `${findProgram("busybox")} env node`
  const result = box.run("hyla", [...toHost(box, "PATH=/none"), "--remote-command", command])
  expectOneLine(result, 3, /node is not on the PATH.*'PATH=FOLDER:\$PATH \S+ env node'/)
})

it("a folder or a plain file on PATH is not taken for a program", () => {
  const box = historyBox()
  fs.rmSync(`${box.root}/bin/cwd-history`)
  fs.rmSync(`${box.root}/bin/mru-files`)
  fs.mkdirSync(`${box.root}/bin/cwd-history`)
  fs.writeFileSync(`${box.root}/bin/mru-files`, "")
  const { stdout } = box.run("hyla", ["doctor"], { env: { PATH: `${box.root}/bin` } })
  expect(stdout).toContain("cwd-history, mru-files not found")
})

it.skipIf(lacks("strace"))("the history is kept in a folder that cannot be flushed", async () => {
  const box = historyBox()
  box.ok("cmd-history", ["add", "ls"])
  const refusing = ["-o", `${box.home}/calls`, "-P", `${box.data}/commands`, "-e", "inject=fsync:error=EINVAL"]
  box.ok("strace", [...refusing, "cmd-history", "compact"])
  await eventually(() => box.read("calls").includes("INJECTED"))
  expect(box.texts("cmd-history")).toEqual(["ls"])
})

describe("a Node that is too old", () => {
  const needs = `needs Node ${/\d+/.exec(manifest.engines.node)} or later, but .* is Node 18.1.0`
  const asOld = (box) =>
    `--require=${box.write("old.cjs", 'Object.defineProperty(process.versions, "node", { value: "18.1.0" })')}`

  it.each([...PROGRAMS.map((program) => `${program} list`), "hyla serve"])("is named in one line by %s", (line) => {
    const box = historyBox()
    const stderr = expect.stringMatching(new RegExp(`^${line.split(" ")[0]}: ${needs}\n$`))
    expect(box.sh(line, { env: { NODE_OPTIONS: asOld(box) } })).toEqual({ status: 1, stdout: "", stderr })
  })

  it("on a host is named by the client", () => {
    const box = historyBox()
    expectOneLine(
      box.run("hyla", [...toHost(box, `NODE_OPTIONS=${asOld(box)}`), "--remote-command", "hyla"]),
      3,
      new RegExp(`far: hyla: ${needs}`),
    )
  })

  it.each(PROGRAMS)("can read the launcher of %s", (program) => {
    expect(fs.readFileSync(`${checkout}/${manifest.bin[program]}`, "utf8")).not.toMatch(/\?\.|\?\?|require\("node:/)
  })
})
