import fs from "node:fs"
import { hostname } from "node:os"
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { holdsSecret } from "../../../src/core/history/secrets.ts"
import { WITH_SECRETS, WITHOUT_SECRETS } from "../../support/credentials.ts"
import { historyBox, linesOf } from "../../support/history.ts"
import { lacks } from "../../support/programs.ts"
import { hookLine } from "../../support/terminal.ts"

/** A shell that takes its commands from a pipe. Fish then announces none, so each does that itself. */
const pipedShell = (box, shell) => {
  const args = {
    zsh: ["-fis"],
    bash: ["--norc", "--noediting", "-i"],
    fish: ["-c", "while read -l line; eval $line; end"],
  }
  const { child, ended } = box.start(shell, args[shell], { stdio: ["pipe", "ignore", "ignore"], detached: true })
  child.stdin.on("error", () => {}).write(`source hook0.${shell}\n`)
  const type = (line) =>
    child.stdin.write(shell === "fish" ? `emit fish_preexec '${line}'; ${line}; emit fish_postexec\n` : `${line}\n`)
  return { child, ended, type }
}

it.skipIf(lacks("zsh", "fish", "strace"))(
  "eight shells record beside compactions, removals and kill -9, and no finished record is lost or doubled",
  async () => {
    const box = historyBox()
    for (const shell of ["zsh", "bash", "fish"]) hookLine(box, shell)
    box.write("ran", "")
    const ran = () => linesOf(box.read("ran"))
    const shells = ["zsh", "bash", "fish", "zsh", "bash", "fish", "zsh", "bash"].map((shell) => pipedShell(box, shell))
    let typed = 0
    // A command runs after its record is finished. Some are longer than a shell writes at once.
    const command = (name) => `true ${"x".repeat(name % 7 === 0 ? 1500 : 0)}; echo ${name} >> ran`
    const burst = () => shells.forEach(({ type }) => Array.from({ length: 15 }, () => type(command(typed++))))
    const check = () => {
      const finished = ran().map(command)
      const counts = new Map(box.entries("cmd-history").map(({ text, count }) => [text, count]))
      expect(finished.filter((text) => counts.get(text) !== 1)).toEqual([])
      expect(new Set(box.texts("cmd-history"))).toSatisfy((listed) => finished.every((text) => listed.has(text)))
    }

    box.ok("cmd-history", ["add", "leak hunter2"])
    // The compactor is killed at each step at which it changes what a reader sees.
    for (const [call, when] of [
      ["rename", 1],
      ["rename", 2],
      ["rename", 3],
      ["unlink", 2],
      ["fsync", 3],
    ]) {
      burst()
      const kill = ["-o", "/dev/null", "-e", `inject=/^${call}:signal=KILL:when=${when}`]
      const rivals = [box.start("strace", [...kill, "cmd-history", "clean"]), box.start("cmd-history", ["compact"])]
      burst()
      if (call === "unlink") for (const { child } of shells.slice(0, 3)) child.kill("SIGKILL")
      check()
      await Promise.all(rivals.map(({ ended }) => ended))
      check()
    }
    burst()
    box.ok("cmd-history", ["remove", "--matching", "hunter2"])
    for (const { child } of shells) child.stdin.end()
    await Promise.all(shells.map(({ ended }) => ended))
    check()
    await box.settled()
    expect(ran().length).toBeGreaterThan(5 * 11 * 15)
    expect(box.storeText()).not.toContain("hunter2")
  },
)

it.skipIf(lacks("strace"))("a compaction that is killed at any step loses and doubles nothing", () => {
  const box = historyBox()
  const expected = []
  for (const [call, when] of [
    ["rename", 1],
    ["rename", 2],
    ["rename", 3],
    ["unlink", 1],
  ]) {
    expected.push({ text: `${call} ${when}`, count: 1 })
    box.ok("cmd-history", ["add", `${call} ${when}`])
    const kill = ["-o", "/dev/null", "-e", `inject=/^${call}:signal=KILL:when=${when}`]
    expect(box.run("strace", [...kill, "cmd-history", "compact"]).status).not.toBe(0)
    expect(JSON.parse(box.ok("cmd-history", ["stats", "--json"]))).toMatchObject({ uses: expected.length })
  }
  box.ok("cmd-history", ["compact"])
  expect(box.entries("cmd-history")).toMatchObject(expected)
})

describe.each(["zsh", "bash", "fish"])("in %s", (shell) => {
  const test = it.skipIf(lacks(shell))
  const argument = shell === "fish" ? "$argv[1]" : '"$1"'

  /** Runs code after the hook is loaded, with `text` as its argument. */
  const script = (box, code, text) => [box.write("script", `${hookLine(box, shell)}\n${code}\n`), text]

  test("a record is written again if a compaction began meanwhile", async () => {
    const box = historyBox()
    const name = shell === "fish" ? "set _hyla_shell test" : "_hyla_shell=test"
    await overtaken(box, "0.test", (text) =>
      box.start(shell, script(box, `${name}; _hyla_tick; _hyla_use commands ${argument} /`, text)),
    )
  })

  test("the hook and the core agree on what is a secret", () => {
    const box = historyBox()
    const samples = [...WITH_SECRETS, ...WITHOUT_SECRETS]
    const mangled = fc
      .tuple(
        fc.constantFrom(...samples),
        fc.nat(50),
        fc.nat(3),
        fc.constantFrom("", " ", "\n", "$", "'", '"', "\\", "é", "X", "_"),
      )
      .map(([text, at, length, inserted]) => text.slice(0, at) + inserted + text.slice(at + length))
    const commands = [...samples, ...fc.sample(mangled, 400)]
    const loop = {
      zsh: 'while IFS= read -rd "" text; do _hyla_secret "$text" && echo true || echo false; done',
      fish: "while read -z text; _hyla_secret $text; and echo true; or echo false; end",
    }
    const answers = box.ok(shell, script(box, loop[shell] ?? loop.zsh, ""), { input: `${commands.join("\0")}\0` })
    expect(commands.filter((text, at) => String(holdsSecret(text)) !== linesOf(answers)[at])).toEqual([])
  })
})

/** The spool is a pipe, and the record too long for it: so the writer is held mid-line while the generation rises. */
const overtaken = async (box, spoolName, startWriter) => {
  const text = "a\\b\t".repeat(25_000)
  const spool = `${box.mkdir(".local/share/hyla/commands/spool")}/${spoolName}`
  box.ok("mkfifo", [spool])
  const { ended } = startWriter(text)
  const pipe = await fs.promises.open(spool, "r")
  box.write(".local/share/hyla/commands/generation", "1\n")
  await pipe.readFile()
  await pipe.close()
  await ended
  expect(box.texts("cmd-history")).toEqual([text])
}

it("add writes its record again if a compaction began meanwhile", () => {
  const box = historyBox()
  return overtaken(box, `0.add-${hostname()}`, (text) => box.start("cmd-history", ["add", text]))
})
