import { expect, it } from "vitest"
import { historyBox } from "../support/history.ts"
import { lacks } from "../support/programs.ts"
import { openShell, writeRc } from "../support/terminal.ts"

const PROGRAMS = ["hyla", "cmd-history", "cwd-history", "mru-files"]
const sourced = (shell) => PROGRAMS.map((name) => `source ~/completions/_${name}.${shell}`).join("\n")

it.skipIf(lacks("tmux", "zsh", "fish")).each([
  ["bash", "sourced", sourced("bash")],
  ["fish", "sourced", sourced("fish")],
  ["zsh", "sourced", `autoload compinit; compinit -uD\n${sourced("zsh")}`],
  ["zsh", "in fpath", "fpath+=(~/completions); autoload compinit; compinit -uD"],
])("%s, %s, completes commands, options, values and paths", async (shell, how, rc) => {
  const box = historyBox()
  box.write("some-file", "")
  for (const name of PROGRAMS) {
    box.write(`completions/_${name}${how === "sourced" ? `.${shell}` : ""}`, box.ok(name, ["--completions", shell]))
  }
  writeRc(box, shell, rc)
  const term = await openShell(box, shell)
  for (const [typed, completed] of [
    ["hyla doc", "hyla doctor"],
    ["hyla --comp", "hyla --completions"],
    ["hyla init ka", "hyla init kakoune"],
    ["hyla setup zsh --rem", "hyla setup zsh --remove"],
    ["cmd-history list --fa", "cmd-history list --failed"],
    ["cwd-history import --from au", "cwd-history import --from autojump"],
    ["cwd-history import --from=zo", "cwd-history import --from=zoxide"],
    ["mru-files add so", "mru-files add some-file"],
    ["cmd-history list --cwd compl", "cmd-history list --cwd completions/"],
    // Neither what is hidden, nor the options of another command, nor a file where none belongs.
    ["hyla setup --ref", "hyla setup --ref"],
    ["cmd-history clean --ma", "cmd-history clean --max"],
    ["cwd-history query --fai", "cwd-history query --fai"],
    ["hyla doctor so", "hyla doctor so"],
  ]) {
    term.press("-l", `${typed}\t@`)
    const line = await term.waitFor((screen) => /> (.*)@$/.exec(screen)?.[1])
    expect(line.replace(/[ =]$/, "")).toBe(completed)
    term.press("C-u")
    await term.waitFor((screen) => screen.endsWith(">"))
  }
})
