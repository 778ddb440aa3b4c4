import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { historyBox } from "../../support/history.ts"
import { findProgram, lacks } from "../../support/programs.ts"
import { eventually } from "../../support/sandbox.ts"
import { hookedShell, matches, SHELLS } from "../../support/terminal.ts"

const VI_MODE = { zsh: "bindkey -v", bash: "set -o vi", fish: "fish_vi_key_bindings" }

/** A PATH with all that the hooks need, but no fzf. */
const withoutFzf = (box, shell) => {
  for (const name of ["tmux", "env", "mkdir", "find", "uname", "sh", shell]) {
    fs.symlinkSync(findProgram(name), `${box.root}/bin/${name}`)
  }
  return { PATH: `${box.root}/bin` }
}

describe.each(SHELLS)("Ctrl-R in %s", (shell) => {
  const test = it.skipIf(lacks("tmux", "fzf", shell))

  test.each(["emacs", "vi"])("with %s keys runs a command of several lines, byte for byte", async (keys) => {
    const box = historyBox()
    const [open, close] = shell === "fish" ? ["for i in 1 2", "end"] : ["for i in 1 2; do", "done"]
    const loop = `${open}\n\tprintf '%s' 'a\\nb\t%s !x 蛙' >> out\n${close}`
    for (const text of [loop, "echo newer"]) box.ok("cmd-history", ["add", text])
    const term = await hookedShell(box, shell, {
      before: keys === "vi" ? VI_MODE[shell] : "",
      env: { FZF_DEFAULT_OPTS: "--select-1 --tac --print-query --multi" },
    })
    term.press("-l", "printf")
    term.press("C-r")
    await matches(term, "1/2")
    term.press("Enter")
    await eventually(() => box.entries("cmd-history").at(-1).status === 0)
    expect(box.read("out")).toBe("a\\nb\t%s !x 蛙".repeat(2))
    expect(box.entries("cmd-history").at(-1)).toMatchObject({ text: loop, count: 2 })
  })

  test("offers the newest first; Ctrl-X forgets, Tab edits and Escape keeps the line", async () => {
    const box = historyBox()
    for (const text of ["echo oldest", "touch 蛙", "echo 'it' \"$(touch ran)\"\n  x "])
      box.ok("cmd-history", ["add", text])
    const term = await hookedShell(box, shell)
    term.press("C-r")
    await matches(term, "3/3")
    term.press("C-x")
    await matches(term, "2/2")
    term.press("Tab")
    await term.waitFor((screen) => screen.endsWith("> touch 蛙"))
    term.press("C-r")
    await matches(term, "1/2")
    term.press("Escape")
    await term.waitFor((screen) => screen.endsWith("> touch 蛙") && !screen.includes("forget"))
    await term.run("-edited")
    expect(box.texts("cmd-history")).toEqual(["echo oldest", "touch 蛙", "touch 蛙-edited"])
    expect(["ran", "蛙", "蛙-edited"].map((name) => fs.existsSync(`${box.home}/${name}`))).toEqual([false, false, true])
  })

  test("leaves no file behind if the terminal is closed", async () => {
    const box = historyBox()
    box.ok("cmd-history", ["add", "echo one"])
    box.mkdir("run")
    const scopeFiles = () => fs.readdirSync(`${box.home}/run`).filter((name) => name.startsWith("hyla-scope"))
    const term = await hookedShell(box, shell, { env: { XDG_RUNTIME_DIR: `${box.home}/run` } })
    term.press("C-r")
    await matches(term, "1/1")
    expect(scopeFiles()).toHaveLength(1)
    term.close()
    await eventually(() => scopeFiles().length === 0)
  })

  test("stays the shell's own with --no-ctrl-r, or without fzf", async () => {
    const box = historyBox()
    const ask = { zsh: "bindkey '^R'", bash: "bind -s", fish: "bind \\cr" }[shell]
    const isOurs = async (options) => {
      await (await hookedShell(box, shell, options)).run(`${ask} > binding`)
      return /hyla|C-x\^/.test(box.read("binding"))
    }
    expect([await isOurs({}), await isOurs({ init: ["--no-ctrl-r"] })]).toEqual([true, false])
    expect(await isOurs({ env: withoutFzf(box, shell) })).toBe(false)
  })
})

describe.each(SHELLS)("z in %s", (shell) => {
  const test = it.skipIf(lacks("tmux", "fzf", shell))

  test("goes to the best match other than here, and runs nothing that a name holds", async () => {
    const box = historyBox()
    const [best, second, odd] = ["a/pond", "b/ponds", "$(touch ran) 'x' *\n"].map(box.mkdir)
    box.ok("cwd-history", ["add", best, second, odd])
    const term = await hookedShell(box, shell)
    for (const [words, folder] of [
      ["POND", best],
      ["pond", second],
      ["touch ran", odd],
      ["-", second],
    ]) {
      expect(await term.run(`z ${words}`)).toBe(0)
      expect(await term.pwd()).toBe(folder)
    }
    box.sh("mkdir $'caf\\xe9' && cwd-history add caf*")
    for (const line of ["z caf", "z -"]) expect(await term.run(line)).toBe(0)
    expect(box.entries("cwd-history", "caf")).toMatchObject([{ text: `${box.home}/caf\udce9`, count: 2 }])
    expect(await term.run("z nowhere")).toBe(1)
    expect(term.screen()).toContain('no other folder matches "nowhere"')
    expect(await term.pwd()).toBe(second)
    expect(box.run("find", [".", "-name", "ran"]).stdout).toBe("")
  })

  test("under another name, and with cd as an alias of it, treats a real path as cd does", async () => {
    const box = historyBox()
    fs.symlinkSync(box.mkdir("far/away"), `${box.mkdir("near")}/link`)
    const beside = box.mkdir("near/beside")
    const term = await hookedShell(box, shell, { init: ["--cmd", "j"], before: "alias cd=j" })
    for (const line of ["cd near/link", "j ../beside"]) expect(await term.run(line)).toBe(0)
    expect(await term.pwd()).toBe(beside)
    await term.run("cd away")
    expect(await term.pwd()).toBe(`${box.home}/far/away`)
    expect(await term.run("z away")).toBe(127)
  })

  test("as cd goes home, follows CDPATH, takes cd's options, and knows a folder by a symlink's name", async () => {
    const box = historyBox()
    const [inner, real] = ["projects/inner", "disk/x7"].map(box.mkdir)
    fs.symlinkSync(real, `${box.home}/photos`)
    const before = shell === "fish" ? "set CDPATH . ~/projects" : "CDPATH=.:~/projects"
    const term = await hookedShell(box, shell, { init: ["--cmd", "cd"], before })
    for (const [line, folder] of [
      ["cd -- photos", `${box.home}/photos`],
      ["cd inner", inner],
      ["cd hotos", real],
      ["cd", box.home],
    ]) {
      expect(await term.run(line)).toBe(0)
      expect(await term.pwd()).toBe(folder)
    }
  })

  test("with an i after it picks among the matches", async () => {
    const box = historyBox()
    const [best, second, other] = ["a/pond", "b/ponds", "lake"].map(box.mkdir)
    box.ok("cwd-history", ["add", best, best, second, other])
    const term = await hookedShell(box, shell, { init: ["--cmd", "j"] })
    term.press("ji pond", "Enter")
    await matches(term, "2/2")
    term.press("-l", "'b/ponds")
    await matches(term, "1/2")
    await term.finish("Enter")
    expect(await term.pwd()).toBe(second)
  })

  test("alone offers the folders in fzf or, without it, by number", async () => {
    const box = historyBox()
    const [rare, often] = ["rare\x1b[31m", "often"].map(box.mkdir)
    box.ok("cwd-history", ["add", often, often, often, rare])
    const picker = await hookedShell(box, shell)
    picker.press("z", "Enter")
    await matches(picker, "2/2")
    await picker.finish("Enter")
    expect(await picker.pwd()).toBe(often)

    const plain = await hookedShell(box, shell, { env: withoutFzf(box, shell) })
    plain.press("z", "Enter")
    await plain.see("Folder:")
    expect(plain.screen()).toMatch(/ 1 {2}\S+often\n +2 {2}\S+rare\S+\[31m/)
    await plain.finish("2", "Enter")
    expect(await plain.pwd()).toBe(rare)
  })

  test.each(shell === "zsh" ? ["", "autoload compinit; compinit -uD"] : [""])(
    "completes folders %s",
    async (before) => {
      const box = historyBox()
      box.mkdir("nearby")
      box.ok("cwd-history", ["add", box.mkdir("deep/lily pad")])
      const term = await hookedShell(box, shell, { before })
      term.press("z", "Space", "nea", "Tab")
      await term.see("z nearby/")
      term.press("C-u", "z", "Space", "lil", "Tab")
      await term.see("pad")
      await term.finish("Enter")
      expect(await term.pwd()).toBe(`${box.home}/deep/lily pad`)
    },
  )
})
