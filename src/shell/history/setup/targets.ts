// The shells and editors that hyla can hook into, and how each is made to load a script.
import { basename } from "node:path"
import * as Effect from "effect/Effect"
import { kakouneWord } from "../../../core/history/kakoune.ts"
import { hasLine } from "../../../core/history/setup/rc-line.ts"
import { fishWord, luaString, shellWord } from "../../../core/text/shell-word.ts"
import type { TargetName } from "../../hooks/scripts.ts"
import { homeFolder, xdgFolder } from "../../process/folders.ts"
import { exists, type OnPlatform, outputOf, readText, zshFolder } from "../platform.ts"
import { findProgram } from "../programs.ts"

export interface Target {
  readonly name: TargetName
  readonly program: string
  readonly extension: string
  readonly comment: string
  readonly rcFile: OnPlatform<string>
  /** What the program leaves behind once it has been used. */
  readonly trace: () => string
  /** Code that loads the script, and is silent if that is gone. */
  readonly load: (script: string, rcFile: string) => string
  /** Code that ends the script early where it is not wanted, or where hyla has been uninstalled. `file` is one of its commands. */
  readonly guard: (file: string) => string
  /** Why the hook might not run, and what to do about it. */
  readonly caveat?: OnPlatform<string | undefined>
}

/** With `~`, so that the file can be shared between machines. */
const pathWord = (path: string, quote: (text: string) => string): string =>
  path.startsWith(`${homeFolder()}/`) ? `~/${quote(path.slice(homeFolder().length + 1))}` : quote(path)

const posix = {
  comment: "#",
  load: (script: string) => `[ ! -r ${pathWord(script, shellWord)} ] || . ${pathWord(script, shellWord)}`,
  guard: (file: string) =>
    `[[ $- == *i* ]] || return 0\n[[ -f ${shellWord(file)} ]] || command -v cmd-history >/dev/null || return 0`,
}

const nvimFile = Effect.gen(function* () {
  const folder = `${xdgFolder("CONFIG")}/nvim`
  return (yield* exists(`${folder}/init.vim`)) ? `${folder}/init.vim` : `${folder}/init.lua`
})

const inHome = (name: string): string => `${homeFolder()}/${name}`

/** The name of the one file that a login shell reads, or would read if it were there. */
const loginFile = Effect.map(
  Effect.filter([".bash_profile", ".bash_login", ".profile"], (name) => exists(inHome(name))),
  ([first = ".bash_profile"]) => first,
)

const loginText = Effect.flatMap(loginFile, (name) => readText(inHome(name)))
const loginReadsBashrc = Effect.map(loginText, (text = "") => text.includes("bashrc"))

/** On macOS every terminal opens a login shell. Other shells read `.profile` too, so that is never taken. */
const bashFile = Effect.gen(function* () {
  const [bashrc, login] = [inHome(".bashrc"), yield* loginFile]
  if (hasLine(yield* readText(bashrc)) || login === ".profile") return bashrc
  const isForLogin = hasLine(yield* loginText) || (process.platform === "darwin" && !(yield* loginReadsBashrc))
  return isForLogin ? inHome(login) : bashrc
})

const loginCaveat = Effect.gen(function* () {
  if ((yield* bashFile) !== inHome(".bashrc") || (yield* loginReadsBashrc)) return undefined
  return `login shells, as in tmux and on macOS, do not read it; add \`. ~/.bashrc\` to ~/${yield* loginFile}`
})

export const TARGETS: ReadonlyArray<Target> = [
  {
    ...posix,
    name: "zsh",
    program: "zsh",
    extension: "zsh",
    rcFile: Effect.map(zshFolder, (folder) => `${folder}/.zshrc`),
    trace: () => `${homeFolder()}/.zsh_history`,
  },
  {
    ...posix,
    name: "bash",
    program: "bash",
    extension: "bash",
    rcFile: bashFile,
    trace: () => `${homeFolder()}/.bash_history`,
    caveat: loginCaveat,
  },
  {
    name: "fish",
    program: "fish",
    extension: "fish",
    comment: "#",
    rcFile: Effect.sync(() => `${xdgFolder("CONFIG")}/fish/config.fish`),
    trace: () => `${xdgFolder("DATA")}/fish/fish_history`,
    load: (script) => `not test -r ${pathWord(script, fishWord)}; or source ${pathWord(script, fishWord)}`,
    guard: (file) =>
      `status is-interactive; or exit 0\ntest -f ${fishWord(file)}; or command -q cmd-history; or exit 0`,
    caveat: Effect.map(outputOf("fish", "--version"), (version) =>
      /version (2|3\.[0-5])\./.test(version) ? "the hook needs fish 3.6; upgrade fish" : undefined,
    ),
  },
  {
    name: "kakoune",
    program: "kak",
    extension: "kak",
    comment: "#",
    rcFile: Effect.sync(() => `${process.env.KAKOUNE_CONFIG_DIR || `${xdgFolder("CONFIG")}/kak`}/kakrc`),
    trace: () => `${xdgFolder("CONFIG")}/kak`,
    load: (script) => `try ${kakouneWord(`source ${kakouneWord(script)}`)}`,
    guard: () => "",
  },
  {
    name: "nvim",
    program: "nvim",
    extension: "lua",
    comment: "--",
    rcFile: nvimFile,
    trace: () => `${xdgFolder("DATA")}/nvim`,
    load: (script, rcFile) => `${rcFile.endsWith(".vim") ? "lua " : ""}pcall(dofile, ${luaString(script)})`,
    guard: (file) => `if vim.fn.filereadable(${luaString(file)}) + vim.fn.executable("mru-files") == 0 then return end`,
  },
]

/** Installed, and either the user's choice of shell or editor, or with files that show it has been run. */
export const isInUse = ({ program, rcFile, trace }: Target): OnPlatform<boolean> =>
  Effect.gen(function* () {
    if (findProgram(program) === undefined) return false
    const { SHELL, VISUAL, EDITOR } = process.env
    const isChosen = [SHELL, VISUAL, EDITOR].some((choice = "") => basename(choice.split(" ")[0]!) === program)
    return isChosen || (yield* exists(yield* rcFile)) || (yield* exists(trace()))
  })
