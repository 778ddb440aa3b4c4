import fs from "node:fs"
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { kakouneMenu } from "../../../src/core/history/kakoune.ts"
import { KINDS } from "../../../src/core/history/kinds.ts"
import { textToBytes } from "../../../src/core/text/bytes.ts"
import { historyBox } from "../../support/history.ts"
import { lacks } from "../../support/programs.ts"
import { eventually } from "../../support/sandbox.ts"
import { openShell, terminal, writeRc } from "../../support/terminal.ts"
import { anyEntry } from "../../support/uses.ts"

const ODD_FILE = `it's %sh{touch ran} "x" | #%.txt`
const ODD_FOLDER = "$(touch ran) it's"

const kakoune = (box, ...args) => terminal(box, ["kak", ...args], { XDG_RUNTIME_DIR: box.mkdir("run") })
const type = (term, line) => {
  term.press("-l", line)
  term.press("Enter")
}

describe.skipIf(lacks("tmux", "kak"))("Kakoune", () => {
  it("records what is opened or first saved, and its menus go to a file and a folder", async () => {
    const box = historyBox()
    box.ok("hyla", ["setup", "kakoune"])
    const files = [box.write("plain", "plain text\n"), box.write(ODD_FILE, "odd text\n")]
    const first = kakoune(box, ...files, box.write(".git/COMMIT_EDITMSG", ""))
    await eventually(() => box.texts("mru-files").length === 2)
    type(first, ":edit unsaved; edit saved; write; quit!")
    await eventually(() => box.texts("mru-files", "--all").length > 2)
    expect(box.texts("mru-files", "--all").toSorted()).toEqual([...files, `${box.home}/saved`].toSorted())

    const term = kakoune(box)
    await term.see("*scratch*")
    type(term, ":hyla-dirs")
    await term.see("no recent folders yet")
    box.ok("mru-files", ["add", ODD_FILE])
    box.ok("cwd-history", ["add", box.mkdir(ODD_FOLDER)])
    type(term, ":hyla-files")
    await term.see("/plain")
    term.press("Enter")
    await term.see("odd text")
    type(term, ":hyla-dirs")
    await term.see(ODD_FOLDER)
    term.press("Enter")
    type(term, ":echo -to-file here yes")
    await eventually(() => fs.existsSync(`${box.home}/${ODD_FOLDER}/here`))
    expect(box.ok("find", [".", "-name", "ran"])).toBe("")
  })

  it("any file name comes through the menu's two levels of quoting", () => {
    const box = historyBox()
    const paths = fc.sample(anyEntry, 300).map((name) => `/${name}`)
    // Kakoune itself takes the words apart. In place of the menu and of `edit`, these run each item and note its path.
    const script = `
      declare-option str-list got
      define-command note -params 1 %{ set-option -add global got %arg{1} }
      define-command choose -params 2 %{ evaluate-commands %arg{2} }
      ${paths.map((path) => kakouneMenu({ ...KINDS.files, kakoune: "note" }, [path])[1].replace("menu", "choose")).join("\n")}
      nop %sh{ eval "set -- $kak_quoted_opt_got"; printf '%s\\0' "$@" > got }`
    box.write("script.kak", textToBytes(script))
    box.ok("kak", ["-n", "-ui", "dummy", "-e", "try %{ source script.kak }; quit!"], {
      env: { XDG_RUNTIME_DIR: box.mkdir("run") },
    })
    expect(box.read("got").split("\0").slice(0, -1)).toEqual(paths)
  })

  it("works with hooks written by hand", async () => {
    const box = historyBox()
    box.write(".config/kak/kakrc", 'hook global BufOpenFile .* %{ nop %sh{ mru-files add "${kak_hook_param}" } }\n')
    const term = kakoune(box, box.write("notes", "some notes\n"))
    await term.see("some notes")
    type(term, ":delete-buffer; evaluate-commands %sh{ mru-files list --kakoune }")
    await term.waitFor((screen) => screen.includes(`${box.home}/notes`) && !screen.includes("some notes"))
    term.press("Enter")
    await term.see("some notes")
  })
})

it.skipIf(lacks("tmux", "nvim")).each(["init.lua", "init.vim"])(
  "Neovim with an %s records files, and picks a file and a folder",
  async (rc) => {
    const box = historyBox()
    box.write(`.config/nvim/${rc}`, "")
    box.ok("hyla", ["setup", "nvim"])
    const file = box.write(`${ODD_FILE}\n!touch ran`, "odd text\n")
    box.run("nvim", ["--headless", file, "+help", "+edit unsaved", "+edit saved", "+write", "+qall"])
    await eventually(() => box.texts("mru-files", "--all").length >= 2)
    await box.settled()
    expect(box.texts("mru-files", "--all")).toEqual([file, `${box.home}/saved`])

    box.ok("cwd-history", ["add", box.mkdir(ODD_FOLDER)])
    const term = terminal(box, ["nvim", "-n"])
    await term.see("[No Name]")
    type(term, ":HylaFiles")
    await term.see("Type number")
    type(term, "2")
    await term.see("odd text")
    type(term, ":HylaDirs")
    await term.see(ODD_FOLDER)
    type(term, "1")
    type(term, ":call writefile([], 'here')")
    await eventually(() => fs.existsSync(`${box.home}/${ODD_FOLDER}/here`))
    expect(box.ok("find", [".", "-name", "ran"])).toBe("")
  },
)

it.skipIf(lacks("tmux", "zsh", "fzf"))("zsh works with hooks written by hand", async () => {
  const box = historyBox()
  writeRc(box, "zsh", 'preexec() { cmd-history add "$1" }', 'chpwd() { cwd-history add "$PWD" }')
  const term = await openShell(box, "zsh")
  for (const line of ["cd /usr; cd", "echo 'o'\"ne\ntwo\" >> out"]) await term.run(line)
  await term.run(' eval "$(cmd-history list | fzf --tac --filter two)"')
  expect(box.read("out")).toBe("one\ntwo\none\ntwo\n")
  expect(box.texts("cwd-history")).toEqual(["/usr", box.home])
})
