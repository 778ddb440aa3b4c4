// A host that has no hyla, or an old one, gets this one's server.
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { bareHost, script } from "../../support/bare-host.ts"
import { cannotMount, mountMemory } from "../../support/disks/mounts.ts"
import { firstRelease } from "../../support/first-release.ts"
import { findProgram, lacks } from "../../support/programs.ts"
import { expectOneLine } from "../../support/remote.ts"
import { checkout, eventually } from "../../support/sandbox.ts"

const first = await firstRelease()
const SENT = /^hyla .*: far: sent hyla's server there \(\d+ kB\); it is kept in .*\n$/
const QUIET = { status: 0, stderr: "" }
const APPLY = "sync apply -q a far:b"

const withNode = async (path) => {
  const box = await bareHost()
  box.giveNode(path)
  return box
}

it.skipIf(lacks("shellcheck"))("shellcheck passes the scripts as POSIX sh", async () => {
  expect((await bareHost()).sh(`shellcheck '${checkout}'/src/shell/transport/host/*.sh`)).toMatchObject({
    status: 0,
    stdout: "",
  })
})

describe.skipIf(lacks("sshd", "ssh", "busybox"))("a host with only Node", () => {
  it("gets the server once, which a sync neither copies nor deletes", async () => {
    const box = await withNode()
    script(`${box.far}/.nvm/versions/node/v18.0.0/bin/node`, "echo v18.0.0")
    expect(await box.hyla(APPLY)).toMatchObject({ status: 0, stderr: expect.stringMatching(SENT) })
    expect([fs.readFileSync(`${box.far}/b/f`, "utf8"), box.logins()]).toEqual(["one\n", 2])
    const again = await box.hyla("sync apply --json -X far: back")
    expect([again.stderr, box.logins(), JSON.parse(again.stdout.split("\n").at(-2)).sent < 10_000]).toEqual([
      "",
      1,
      true,
    ])
    expect(fs.readdirSync(`${box.home}/back/.cache`)).toEqual([])
    expect(await box.hyla("sync apply -q --mirror a/ far:")).toMatchObject(QUIET)
    expect(box.servers()).toHaveLength(1)
  })

  it.each([
    ".local/share/fnm/node-versions/v22/installation/bin",
    ".volta/tools/image/node/22/bin",
    ".local/share/nvm/v22/bin",
    ".asdf/installs/nodejs/22/bin",
    ".local/share/mise/installs/node/22/bin",
    ".linuxbrew/opt/node@22/bin",
  ])("finds it in %s", async (path) => expect(await (await withNode(path)).hyla(APPLY)).toMatchObject({ status: 0 }))

  it.skipIf(lacks("zsh", "fish", "tcsh")).each(["zsh", "fish", "tcsh", "busybox sh"])(
    "works behind a noisy %s",
    async (shell) => {
      const box = await withNode()
      const [program, ...words] = shell.split(" ")
      script(
        `${box.root}/login`,
        `printf 'no newline'; export HOME='${box.far}'; PATH=${box.tools} exec ${findProgram(program)} ${words} -c "$2"`,
      )
      for (const pattern of [/sent hyla's server/, /^hyla sync apply: far: its shell prints "no newline"[^\n]*\n$/]) {
        expect(await box.hyla(`${APPLY} -e ${box.root}/login`)).toMatchObject({
          status: 0,
          stderr: expect.stringMatching(pattern),
        })
      }
    },
  )

  it("runs nothing that is altered, cut short or planted, and clears older servers", async () => {
    const box = await withNode()
    await box.hyla(APPLY)
    const [server] = box.servers()
    fs.writeFileSync(`${server}/serve.cjs`, `require("fs").writeFileSync(${JSON.stringify(`${box.root}/ran`)}, "")`)
    fs.truncateSync(`${server}/koffi.node`, 5000)
    fs.chmodSync(server, 0o777)
    fs.mkdirSync(`${server}-older`)
    expect(await box.hyla(APPLY)).toMatchObject({ status: 0, stderr: expect.stringMatching(SENT) })
    expect([fs.existsSync(`${box.root}/ran`), box.servers(), fs.statSync(server).mode & 0o777]).toEqual([
      false,
      [server],
      0o700,
    ])
  })

  it("runs no compiled code that is damaged, and leaves none behind", async () => {
    const box = await withNode()
    const compiled = () => fs.readdirSync(`${box.far}/.cache/hyla`).filter((name) => name.endsWith("-serve-main"))
    await box.hyla(APPLY)
    const path = `${box.far}/.cache/hyla/${await eventually(() => compiled()[0])}`
    const { ino } = fs.statSync(path)
    fs.writeFileSync(path, fs.readFileSync(path).fill(0, 100_000, 400_000))
    expect(await box.hyla(APPLY)).toMatchObject(QUIET)
    await eventually(() => fs.statSync(path).ino !== ino)
    await box.hyla("install --remove far")
    expect(compiled()).toEqual([])
  })

  it("outlasts a start-up file that reads its input, and names a forced terminal", async () => {
    const box = await withNode()
    script(`${box.root}/login`, `exec ssh "$1" "read -t 0.3 eaten; $2"`)
    expect(await box.hyla(`${APPLY} -e ${box.root}/login`)).toMatchObject({ status: 0 })
    expectOneLine(await box.hyla(`${APPLY} -e 'ssh -tt'`), 3, /gives it a terminal.*add -T/)
  })

  it.skipIf(cannotMount()).each(["size=200k", "noexec"])(
    "goes past a cache that is mounted with %s",
    async (option) => {
      const box = await withNode()
      mountMemory(`${box.far}/.cache`, `64m,${option}`)
      script(`${box.root}/login`, `exec ssh "$1" "TMPDIR=${box.root} $2"`)
      const { status, stderr } = await box.hyla(`${APPLY} -e ${box.root}/login`)
      expect([status, stderr]).toEqual([0, expect.stringContaining(`kept in ${box.root}/hyla-`)])
    },
  )

  it("an upload that is cut leaves nothing to run, and two first runs at once both succeed", async () => {
    const box = await withNode()
    script(`${box.root}/cut`, `case $2 in hyla*) exit 127 ;; esac; dd bs=1 count=30000 2>/dev/null | ssh "$@"`)
    expectOneLine(await box.hyla(`${APPLY} -e ${box.root}/cut`), 3, /cannot send hyla's server there: the connection/)
    const both = await Promise.all([box.hyla(APPLY), box.hyla(`${APPLY}2`)])
    expect(both.map(({ status }) => status)).toEqual([0, 0])
  })

  it("keeps the server in a private folder of the temporary ones, if the cache cannot be had", async () => {
    const box = await withNode()
    fs.writeFileSync(`${box.far}/.cache`, "")
    script(`${box.root}/login`, `exec ssh "$1" "TMPDIR=${box.root} $2"`)
    const { status, stderr } = await box.hyla(`${APPLY} -e ${box.root}/login`)
    expect([status, stderr]).toEqual([0, expect.stringContaining(`kept in ${box.root}/hyla-${process.getuid()}/hyla/`)])
  })

  it("uses the first release for what it can do, and the sent server for the rest", async () => {
    const box = await bareHost()
    for (const program of [`${first.bin}/hyla`, process.execPath])
      fs.symlinkSync(program, `${box.tools}/${program.split("/").at(-1)}`)
    expect([await box.hyla(APPLY), box.logins()]).toMatchObject([QUIET, 1])
    expect(await box.hyla("sync apply -q --link-dest ../b a far:c")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(SENT),
    })
    expect(fs.statSync(`${box.far}/c/f`).nlink).toBe(2)
    // A forced command runs it whatever is asked.
    script(`${box.root}/forced`, `exec ssh "$1" hyla serve`)
    expectOneLine(
      await box.hyla(`sync apply --link-dest ../b a far:d -e ${box.root}/forced`),
      3,
      /too old for --link-dest/,
    )
  })

  it("tries nothing else under --remote-command, and without Node names hyla install", async () => {
    const box = await bareHost()
    expectOneLine(await box.hyla(`${APPLY} --remote-command hyla`), 3, /hyla was not found there/)
    expect(box.logins()).toBe(1)
    expectOneLine(await box.hyla(APPLY), 3, /no Node 20 or later; `hyla install far`/)
  })
})
