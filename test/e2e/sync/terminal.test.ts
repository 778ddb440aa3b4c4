import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { lacks } from "../../support/programs.ts"
import { eventually } from "../../support/sandbox.ts"
import { manyFiles, OLDER, syncBox } from "../../support/sync-box.ts"
import { terminal } from "../../support/terminal.ts"
import { file, folder } from "../../support/tree.ts"

/** Runs a line in a terminal that stays open, and shows its status. */
const inTerminal = (box, line, size) =>
  terminal(box, ["bash", "-c", `trap : INT; ${line}; echo "<$?>"; read`], {}, size)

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

  const oneAmongMany = () =>
    syncBox({ a: { ...manyFiles(2000), f1000: file("new") }, b: { f1000: file("old", OLDER) } })

  it("a plan is folded to the screen, unless -v is given", async () => {
    const box = oneAmongMany()
    expect(
      await inTerminal(box, "hyla sync plan a b", [80, 24]).waitFor((shown) => shown.endsWith("<0>") && shown),
    ).toBe(
      `+ copy    ./     1,999 files, 8.9 kB
~ replace f1000  3 B  source is newer

Plan: 2,000 to copy (8.9 kB, 1 replacing a file); 1 unchanged.
<0>`,
    )
    await inTerminal(box, "hyla sync plan -v a b", [80, 24]).see("+ copy    f999 ")
  })

  it("a mirror in the wrong direction leaves its first line and its refusal on one screen", async () => {
    const folders = Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`d${index}`, folder(manyFiles(30))]))
    const box = syncBox({ a: { "a new one": file() }, b: { ...folders, ...manyFiles(3) } })
    const term = inTerminal(box, "echo top; hyla sync plan --mirror a b", [80, 24])
    await term.see("<3>")
    expect(term.screen()).toMatch(/^(top\n)?\+ copy +a new one.*\n- delete.*\nPlan: .*in that order/s)
  })

  it("--ask offers the whole plan in the pager, and leaves the terminal as it was", async () => {
    for (const [keys, status] of [
      [["C-c"], 130],
      [["C-d"], 3],
      [["Enter"], 3],
      [["yes", "Enter"], 0],
    ]) {
      const box = oneAmongMany()
      const term = inTerminal(
        box,
        "stty -g >was; PAGER='wc -l' hyla sync apply --ask a b; s=$?; stty -g | cmp - was && (exit $s)",
      )
      await term.see("(p shows every line)")
      term.press("p", "Enter")
      await term.waitFor((shown) => /^2002\n\? Apply/m.test(shown))
      term.press(...keys)
      await term.see(`<${status}>`)
      expect(box.text("b/f1000")).toBe(status === 0 ? "new" : "old")
    }
  })

  it.skipIf(lacks("less"))("Ctrl-C in the pager is the pager's, and afterwards hyla's again", async () => {
    const term = inTerminal(oneAmongMany(), "trap : INT; PAGER='cat | less' hyla sync apply --ask a b")
    await term.see("(p shows every line)")
    term.press("p", "Enter")
    await term.waitFor((shown) => /^:$/m.test(shown))
    term.press("C-c")
    term.press("/", "C-c")
    await term.waitFor((shown) => (term.press("q"), /^\? Apply.*q/m.test(shown)))
    term.press("C-c")
    await term.see("<130>")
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
