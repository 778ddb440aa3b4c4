import fs from "node:fs"
import { onTestFinished } from "vitest"
import { eventually } from "./sandbox.ts"

let opened = 0

/** A program in a tmux server of its own, which ends with the test. */
export const terminal = (box, command, env = {}, [columns, rows] = [160, 60]) => {
  const socket = `${box.home}/.tmux-${opened++}`
  const tmux = (args, options) => box.run("tmux", ["-u", "-f", "/dev/null", "-S", socket, ...args], { env, ...options })
  tmux(["new-session", "-d", "-x", String(columns), "-y", String(rows), "--", "env", ...command])
  const close = () => void tmux(["kill-server"])
  onTestFinished(close)

  const screen = () => tmux(["capture-pane", "-p", "-J"]).stdout.trimEnd()
  const waitFor = (condition) =>
    eventually(() => condition(screen())).catch(() => {
      throw new Error(`gave up waiting for ${condition} on this screen:\n${screen()}`)
    })
  return {
    screen,
    waitFor,
    close,
    see: (text) => waitFor((shown) => shown.includes(text)),
    press: (...keys) => tmux(["send-keys", ...keys]),
    /** As the terminal pastes it: tabs and newlines are text. */
    paste: (text) => {
      tmux(["load-buffer", "-"], { input: text })
      tmux(["paste-buffer", "-p", "-r"])
    },
  }
}

export const SHELLS = ["zsh", "bash", "fish"]

/** Each prompt is `<number:status>`, so that a test can wait for the next one. */
const STARTS = {
  zsh: { rc: ".zshrc", prompt: "setopt prompt_subst; PROMPT='<$((++n)):%?> '", command: ["zsh", "-d"] },
  bash: { rc: ".bashrc", prompt: "PS1='<$((++n)):$?> '; shopt -s lithist", command: ["bash"] },
  fish: {
    rc: ".config/fish/config.fish",
    prompt: `set -g n 0; set -g fish_greeting; set -g fish_autosuggestion_enabled 0
      function fish_mode_prompt; end
      function fish_prompt; set -l s $status; set -g n (math $n + 1); echo "<$n:$s> "; end`,
    command: ["fish"],
  },
}

export const rcOf = (shell) => STARTS[shell].rc

/** Writes a start-up file with the numbered prompt, and `lines` after it. */
export const writeRc = (box, shell, ...lines) => {
  // Or fish would read all the manual pages, in the background.
  for (const folder of [".local/share", ".cache"]) box.mkdir(`${folder}/fish/generated_completions`)
  box.write(rcOf(shell), `${[STARTS[shell].prompt, ...lines].join("\n")}\n`)
}

/** The line that loads the script of `hyla init`. */
export const hookLine = (box, shell, ...options) =>
  `source ${box.write(`hook${options.length}.${shell}`, box.ok("hyla", ["init", shell, ...options]))}`

/** An interactive shell at its first prompt. `wrapper` is a command to run it under. */
export const openShell = async (box, shell, { args = [], env, wrapper = [] } = {}) => {
  box.handOver()
  const term = terminal(box, [...wrapper, ...STARTS[shell].command, ...args], env)
  const promptOf = (shown) => /<(\d+):(\d+)>$/.exec(shown)
  let number = 0
  await term.waitFor(promptOf)

  /** Presses the keys, waits for a new, empty prompt, and returns the status that it shows. */
  const finish = async (...keys) => {
    // A long line scrolls its prompt off the screen.
    const before = Number([...term.screen().matchAll(/<(\d+):\d+>/g)].at(-1)?.[1] ?? number)
    term.press(...keys)
    const shown = await term.waitFor((text) => Number(promptOf(text)?.[1]) > before && text)
    number = Number(promptOf(shown)[1])
    return Number(promptOf(shown)[2])
  }
  const run = (line) => {
    // Fish drops a space that begins a paste.
    if (line.startsWith(" ")) term.press("Space")
    term.paste(line.replace(/^ /, ""))
    return finish("Enter")
  }
  const pwd = async () => {
    await run(` pwd > ${box.home}/.pwd`)
    return fs.readFileSync(`${box.home}/.pwd`, "utf8").slice(0, -1)
  }
  return { ...term, finish, run, pwd }
}

/** A shell with the hook, between the lines `before` and `after` of its start-up file. */
export const hookedShell = (box, shell, { before = "", after = "", init = [], ...options } = {}) => {
  writeRc(box, shell, before, hookLine(box, shell, ...init), after)
  return openShell(box, shell, options)
}

/** Waits until fzf shows so many matches of so many entries, as in "1/2". */
export const matches = (term, count) => term.waitFor((screen) => new RegExp(` ${count}\\b`).test(screen))
