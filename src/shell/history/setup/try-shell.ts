// Starts a real shell with the user's start-up files, to see what comes of the hook once everything else has loaded.
// It gets a store and a history file of its own, and no terminal.
import * as Command from "@effect/platform/Command"
import { FileSystem } from "@effect/platform/FileSystem"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { KINDS } from "../../../core/history/kinds.ts"
import { fishWord, shellWord } from "../../../core/text/shell-word.ts"
import type { ShellName } from "../../hooks/scripts.ts"
import { homeFolder } from "../../process/folders.ts"
import { storeOf } from "../layout.ts"
import { exists, type OnPlatform, platformError, readText, start } from "../platform.ts"
import { loadState } from "../read.ts"

export interface ShellReport {
  readonly records: boolean
  /** What Ctrl-R is bound to, in the shell's own words. */
  readonly ctrlR: string
  /** The definition of the command that jumps. Empty if there is none. */
  readonly jump: string
}

interface Trial {
  readonly scratch: string
  readonly rcFile: string
  readonly cmd: string
}

interface Start {
  readonly args: ReadonlyArray<string>
  readonly input?: string
  readonly env?: Readonly<Record<string, string>>
  /** To be written into the scratch folder first. */
  readonly files?: Readonly<Record<string, string>>
}

export const PATIENCE_SECONDS = 10
const COMMAND = "echo hyla doctor"

/** After the user's own settings. A shell without a history file is left without one. */
const redirection = (scratch: string): string =>
  `export HYLA_DATA_DIR=${shellWord(scratch)} XDG_RUNTIME_DIR=${shellWord(scratch)}
  case \${HISTFILE-} in "" | /dev/null) ;; *) HISTFILE=${shellWord(`${scratch}/history`)} ;; esac\n`

const asking = (scratch: string, ctrlR: string, jump: string): string =>
  `${COMMAND}\n${ctrlR} >${shellWord(`${scratch}/ctrl-r`)}\n${jump} >${shellWord(`${scratch}/jump`)}\n`

const startZsh = ({ scratch, rcFile, cmd }: Trial): Start => {
  // Each of these files reads the user's own, under the ZDOTDIR that this would have had.
  const { ZDOTDIR } = process.env
  const zshenv = `${ZDOTDIR ? `ZDOTDIR=${shellWord(ZDOTDIR)}` : "unset ZDOTDIR"}
    [[ ! -r \${ZDOTDIR:-$HOME}/.zshenv ]] || source "\${ZDOTDIR:-$HOME}/.zshenv"
    _hyla_zdotdir=\${ZDOTDIR-} ZDOTDIR=${shellWord(scratch)}\n`
  const zshrc = `ZDOTDIR=$_hyla_zdotdir; [[ -n $ZDOTDIR ]] || unset ZDOTDIR
    source ${shellWord(rcFile)}\n${redirection(scratch)}`
  const input = asking(scratch, String.raw`\builtin bindkey '^R'`, String.raw`\builtin whence -f -- ${cmd}`)
  return { args: ["-i", "-s"], input, env: { ZDOTDIR: scratch }, files: { ".zshenv": zshenv, ".zshrc": zshrc } }
}

const startBash = ({ scratch, rcFile, cmd }: Trial): Start => {
  const bindings = String.raw`{ \builtin bind -X; \builtin bind -s; \builtin bind -p; } 2>&1 | \command grep -a '^"\\C-r"'`
  return {
    files: { bashrc: `source ${shellWord(rcFile)}\n${redirection(scratch)}` },
    args: ["--rcfile", `${scratch}/bashrc`, "-i"],
    input: asking(scratch, bindings, String.raw`\builtin type ${cmd}`),
  }
}

/** Off a terminal, fish sends none of its events by itself. */
const startFish = ({ scratch, cmd }: Trial): Start => {
  const code = `set -gx HYLA_DATA_DIR ${fishWord(scratch)}
    emit fish_prompt; emit fish_preexec '${COMMAND}'; emit fish_postexec; emit fish_prompt
    set -l mode default; string match -qr 'vi|hybrid' "$fish_key_bindings"; and set mode insert
    bind -M $mode \\cr | tail -n 1 >${fishWord(`${scratch}/ctrl-r`)}
    type ${cmd} >${fishWord(`${scratch}/jump`)}`
  return { args: ["-i", "-c", code] }
}

const STARTS = { zsh: startZsh, bash: startBash, fish: startFish }

/** It does not wait for the shell's output to end, which an agent that the start-up files began may hold open. */
const runToEnd = (command: Command.Command, input: string | undefined) =>
  Effect.gen(function* () {
    const shell = yield* start(command, input)
    for (const output of [shell.stdout, shell.stderr]) yield* Effect.forkScoped(Stream.runDrain(output))
    yield* shell.exitCode
  }).pipe(Effect.scoped, Effect.timeout(PATIENCE_SECONDS * 1000), Effect.ignore)

/** Nothing, if the shell never came to the questions. */
export const tryShell = (shell: ShellName, rcFile: string, cmd: string): OnPlatform<ShellReport | undefined> =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    const scratch = yield* fs.makeTempDirectoryScoped({ prefix: "hyla-doctor-" })
    const { args, input, env, files = {} } = STARTS[shell]({ scratch, rcFile, cmd })
    for (const [name, text] of Object.entries(files)) yield* fs.writeFileString(`${scratch}/${name}`, text)
    const command = Command.make(shell, ...args).pipe(
      Command.env({ ...env, HYLA_DATA_DIR: scratch }),
      Command.workingDirectory((yield* exists(homeFolder())) ? homeFolder() : scratch),
    )
    yield* runToEnd(command, input)
    const [ctrlR, jump] = yield* Effect.all([readText(`${scratch}/ctrl-r`), readText(`${scratch}/jump`)])
    if (ctrlR === undefined || jump === undefined) return undefined
    const records = loadState(storeOf(KINDS.commands, scratch)).uses.some(({ text }) => text === COMMAND)
    return { records, ctrlR: ctrlR.trim(), jump: jump.trim() }
  }).pipe(
    Effect.scoped,
    Effect.mapError((error) =>
      error._tag === "Refused" || error._tag === "Failed" ? error : platformError(shell)(error),
    ),
  )
