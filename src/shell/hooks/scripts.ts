// Puts the scripts of `hyla init` together, and fills in their @BLANKS@ with what the core decides.
import type { HookOptions } from "../../core/history/setup/hook-options.ts"
import { kakouneWord } from "../../core/history/kakoune.ts"
import { fishWord, luaString, shellWord } from "../../core/text/shell-word.ts"
import { PLAIN_FZF } from "../history/search/fzf.ts"
import { thisInstallation } from "../process/installation.ts"
import bashFrame from "./bash/frame.bash"
import bashJump from "./bash/jump.bash"
import bashRecord from "./bash/record.bash"
import bashSearch from "./bash/search.bash"
import bashSecret from "./bash/secret.bash"
import bashStore from "./bash/store.bash"
import fishFrame from "./fish/frame.fish"
import fishJump from "./fish/jump.fish"
import fishRecord from "./fish/record.fish"
import fishSearch from "./fish/search.fish"
import fishSecret from "./fish/secret.fish"
import fishStore from "./fish/store.fish"
import kakoune from "./hyla.kak"
import nvim from "./hyla.lua"
import { secretBlanks } from "./secret-blanks.ts"
import zshFrame from "./zsh/frame.zsh"
import zshJump from "./zsh/jump.zsh"
import zshRecord from "./zsh/record.zsh"
import zshSearch from "./zsh/search.zsh"
import zshSecret from "./zsh/secret.zsh"
import zshStore from "./zsh/store.zsh"

export const TARGET_NAMES = ["zsh", "bash", "fish", "kakoune", "nvim"] as const
export type TargetName = (typeof TARGET_NAMES)[number]

/** The frame has a blank for the other parts. */
const SHELLS = {
  zsh: { frame: zshFrame, parts: [zshSecret, zshStore, zshRecord, zshJump], search: zshSearch },
  bash: { frame: bashFrame, parts: [bashSecret, bashStore, bashRecord, bashJump], search: bashSearch },
  fish: { frame: fishFrame, parts: [fishSecret, fishStore, fishRecord, fishJump], search: fishSearch },
}
export type ShellName = keyof typeof SHELLS

export const isShell = (target: TargetName): target is ShellName => target in SHELLS

const QUOTE = { zsh: shellWord, bash: shellWord, fish: fishWord, kakoune: kakouneWord, nvim: luaString }

const blanksOf = (target: TargetName, { cmd, enter }: HookOptions): Readonly<Record<string, string>> => {
  const { node, folder, extension } = thisInstallation()
  return {
    NODE: QUOTE[target](node),
    FOLDER: QUOTE[target](folder),
    EXTENSION: extension,
    CMD: cmd,
    ENTER: enter,
    CHOICES: "20",
    SLOW_MS: "200",
    EXCHANGE_SECONDS: "300",
    PICK: `env SHELL=/bin/sh fzf ${PLAIN_FZF.join(" ")} --height=40% --no-print-query --no-preview --exit-0`,
    // Tools that a person chooses in place of hyla's Ctrl-R, where a plugin only brings the shell's own search back.
    RIVALS: "atuin|mcfly|fzf|skim|hstr|peco",
    ...secretBlanks(),
  }
}

const filled = (script: string, blanks: Readonly<Record<string, string>>): string =>
  script.replace(/@([A-Z_]+)@/g, (_, name: string) => blanks[name]!)

/** `completions` go into a shell's frame too, which shields them from the user's options. */
export const hookScript = (
  target: TargetName,
  options: HookOptions,
  completions: ReadonlyArray<string> = [],
): string => {
  const blanks = blanksOf(target, options)
  if (!isShell(target)) return filled({ kakoune, nvim }[target], blanks)
  const { frame, parts, search } = SHELLS[target]
  const body = [
    ...[...parts, ...(options.ctrlR ? [search] : [])].map((part) => filled(part, blanks)),
    ...completions,
  ].join("\n")
  return filled(frame, { ...blanks, BODY: body, QUOTED_BODY: shellWord(`\n${body}`) })
}
