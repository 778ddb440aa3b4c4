import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { lacks } from "../../support/programs.ts"
import { eventually } from "../../support/sandbox.ts"
import { OLDER, syncBox } from "../../support/sync-box.ts"
import { terminal } from "../../support/terminal.ts"
import { file } from "../../support/tree.ts"

/** Runs a line in a terminal that stays open, and shows its status. */
const inTerminal = (box, line) => terminal(box, ["bash", "-c", `trap : INT; ${line}; echo "<$?>"; read`])

describe.skipIf(lacks("tmux"))("on a terminal", () => {
  it("a plan has colour, except under NO_COLOR", async () => {
    const box = syncBox({ a: { x: file() }, b: {} })
    const term = inTerminal(box, "hyla sync plan a b; NO_COLOR=1 hyla sync plan a b")
    await term.see("<0>")
    const { stdout } = box.sh("tmux -S .tmux-* capture-pane -p -e")
    expect(
      stdout
        .split("\n")
        .filter((line) => line.includes("missing"))
        .map((line) => line.includes("\x1b[32m")),
    ).toEqual([true, false])
  })

  it("--ask asks the terminal when the plan comes from a pipe, and Ctrl-C there changes nothing", async () => {
    const box = syncBox({ a: { x: file("x") }, b: {} })
    for (const [keys, status, contents] of [
      [["C-c"], "<130>", {}],
      [["y", "Enter"], "<0>", { x: "x" }],
    ]) {
      const term = inTerminal(box, "hyla sync plan --json a b | hyla sync apply --ask --plan -")
      await term.see("Apply this plan? [y/N]")
      term.press(...keys)
      await term.see(status)
      expect(box.contents("b")).toEqual(contents)
    }
  })

  it.skipIf(lacks("strace"))(
    "progress moves inside a large file, where Ctrl-C leaves the old one and no other",
    async () => {
      const box = syncBox({ a: {}, b: { big: file("old", OLDER) } })
      fs.writeFileSync(box.at("a/big"), Buffer.alloc(120e6, 1))
      // Each call that copies is held up, so that no machine is too fast.
      const calls = "copy_file_range,pwrite64"
      const slowly = `strace -DDD -f --seccomp-bpf -qq -o /dev/null -e trace=${calls} -e inject=${calls}:delay_exit=300ms`
      const term = inTerminal(box, `stty cols 50; ${slowly} hyla sync apply a b`)
      const progress = (shown) => /^ *\d+% .* ([\d.]+) MB\/120 MB .* left$/m.exec(shown)
      const [line, copied] = await term.waitFor(progress)
      expect(line.length).toBeLessThan(50)
      await term.waitFor((shown) => Number(progress(shown)?.[1]) > Number(copied))
      term.press("C-c")
      await term.see("<130>")
      expect(term.screen()).toMatch(/^hyla sync apply: stopped; every file is whole.*\n<130>$/)
      expect(box.contents("b")).toEqual({ big: "old" })
      box.ok("apply --no-fsync a b")
      expect(box.sh("cmp a/big b/big").status).toBe(0)
    },
  )
})

it.each([
  ["SIGTERM", 143],
  ["SIGHUP", 129],
])("%s ends a run with status %i", async (signal, status) => {
  const { child, output, ended } = syncBox({ a: {} }).start("hyla", ["sync", "apply", "--ask", "a", "b"])
  await eventually(() => output.stderr.includes("[y/N]"))
  child.kill(signal)
  expect((await ended).status).toBe(status)
})
