// What a hooked shell really does, as findings.
import * as Effect from "effect/Effect"
import { flagsOf, type HookOptions } from "../../../core/history/setup/hook-options.ts"
import type { ShellName } from "../../hooks/scripts.ts"
import { fromHome } from "../../process/folders.ts"
import type { OnPlatform } from "../platform.ts"
import { findProgram } from "../programs.ts"
import type { Finding } from "./finding.ts"
import { PATIENCE_SECONDS, type ShellReport, tryShell } from "./try-shell.ts"

/** In bash, hyla's Ctrl-R is a macro that begins with Ctrl-X ^. */
const OURS = /hyla|\\C-x\^/

/** A binding without the key that it is of, as the three shells print it. */
const boundTo = (binding: string): string =>
  binding.split("\n")[0]!.replace(/^("\^R"|"\\C-r":?|bind .*?(\\cr|ctrl-r)) */, "") || "nothing"

const ownerOf = (definition: string): string =>
  /zoxide|autojump|fasd|zshz|z\.lua/.exec(definition)?.[0] ?? "something else"

const findingsOf = (
  shell: ShellName,
  rcFile: string,
  options: HookOptions,
  report: ShellReport | undefined,
): ReadonlyArray<Finding> => {
  const { cmd } = options
  const where = fromHome(rcFile)
  if (!report) {
    const cause = `${where} may start another program, or take over ${PATIENCE_SECONDS} s`
    return [["note", shell, `could not be tried, as it came to no prompt; ${cause}`]]
  }
  const { records, ctrlR, jump } = report
  const remedy = `move hyla's line to the end of ${where}`
  const otherwise = (changed: Partial<HookOptions>): string =>
    `${remedy}, or leave it so with \`hyla setup ${shell}${flagsOf({ ...options, ...changed })}\``

  const recording = (): Finding => {
    if (records) return ["ok", shell, "a command is recorded"]
    if ((process.env.HYLA_OFF || "0") !== "0") return ["note", shell, "no command is recorded, since HYLA_OFF is set"]
    return ["problem", shell, `no command is recorded; ${remedy}, and see that it is reached and that history is on`]
  }
  const searching = (): Finding => {
    if (OURS.test(ctrlR)) return ["ok", shell, "Ctrl-R is hyla's"]
    const bound = `Ctrl-R is bound to ${boundTo(ctrlR)}`
    return options.ctrlR && findProgram("fzf")
      ? ["problem", shell, `${bound}; ${otherwise({ ctrlR: false })}`]
      : ["ok", shell, bound]
  }
  const jumping = (): Finding => {
    if (jump.includes("_hyla_")) return ["ok", shell, `${cmd} is hyla's`]
    if (jump === "") return ["problem", shell, `${cmd} is not defined; ${remedy}, and see that it is reached`]
    return ["problem", shell, `${cmd} belongs to ${ownerOf(jump)}; ${otherwise({ cmd: `h${cmd}` })}`]
  }
  return [recording(), searching(), jumping()]
}

export const checkShell = (
  shell: ShellName,
  rcFile: string,
  options: HookOptions,
): OnPlatform<ReadonlyArray<Finding>> =>
  findProgram(shell)
    ? Effect.map(tryShell(shell, rcFile, options.cmd), (report) => findingsOf(shell, rcFile, options, report))
    : Effect.succeed([])
