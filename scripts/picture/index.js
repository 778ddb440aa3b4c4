// Draws docs/terminal.svg from what the built commands really show. It needs tmux, zsh and fzf.
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { tmpdir } from "node:os"
import { setTimeout as sleep } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import { svgOf } from "./svg.js"

const COLUMNS = 96
const checkout = fileURLToPath(new URL("../..", import.meta.url))
const output = process.argv[2] ?? `${checkout}docs/terminal.svg`
const home = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/hyla-picture-`))
const env = { HOME: home, PATH: `${home}/.bin:${process.env.PATH}`, LANG: "C.UTF-8", TERM: "xterm-256color" }
const run = (program, ...args) => execFileSync(program, args, { cwd: home, env, encoding: "utf8" })
const tmux = (...args) => run("tmux", "-u", "-f", "/dev/null", "-S", `${home}/.tmux`, ...args)

const SET_UP = `
  mkdir -p photos/shoot photos/drafts photos/scripts pond
  for n in $(seq 300); do echo $n >photos/shoot/$n.jpg; done
  for n in $(seq 40); do head -c 2000 /dev/zero >photos/drafts/$n.txt; echo ls >photos/scripts/$n.sh; done
  echo hi >photos/notes.txt; touch -d 2020-01-01 photos/notes.txt
  hyla sync apply -q photos backup
  cd photos; mv shoot wedding; rm -r drafts; chmod 755 scripts/*; head -c 1200 /dev/zero >notes.txt
  mkdir 2026; for n in $(seq 412); do head -c 75000 /dev/urandom >2026/$n.jpg; done
  printf 'test:\\n\\t@sleep 1\\nrelease:\\n\\t@sleep 2; false\\ndocs:\\n' >../pond/Makefile
  printf '%s\\n' "PROMPT='%F{blue}$%f '; HISTFILE=~/.zsh_history" "$(hyla init zsh)" >../.zshrc`

const screen = (...flags) => tmux("capture-pane", "-p", ...flags).trimEnd()

const until = async (shows) => {
  for (const deadline = Date.now() + 30_000; !shows(screen()); await sleep(50)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting on this screen:\n${screen()}`)
  }
}

const type = async (...lines) => {
  for (const line of lines) {
    const before = screen()
    tmux("send-keys", line, "Enter")
    await until((shown) => shown !== before && /(^|\n)\$$/.test(shown))
  }
}

try {
  fs.mkdirSync(`${home}/.bin`)
  for (const file of fs.readdirSync(`${checkout}dist/bin`)) {
    fs.symlinkSync(`${checkout}dist/bin/${file}`, `${home}/.bin/${file.replace(".cjs", "")}`)
  }
  run("bash", "-ec", `umask 022; ${SET_UP}`)
  tmux("new-session", "-d", "-x", String(COLUMNS), "-y", "24", "zsh -d")
  await until((shown) => shown === "$")
  await type("hyla sync plan --delete photos backup", "hyla sync apply --delete photos backup", "hyla sync undo backup")
  const syncing = screen("-e").replace(/\n[^\n]*$/, "")

  await type("cd pond", "make docs", "make release", "make test", "clear")
  tmux("resize-window", "-x", String(COLUMNS), "-y", "18")
  tmux("send-keys", "make", "C-r")
  await until((shown) => /exit 0/.test(shown) && /\b3\/\d/.test(shown))
  fs.writeFileSync(output, svgOf([syncing, screen("-e")], COLUMNS))
} finally {
  if (fs.existsSync(`${home}/.tmux`)) tmux("kill-server")
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 })
}
