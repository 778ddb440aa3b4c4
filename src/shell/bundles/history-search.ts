// `cmd-history search` is what the hooks start for Ctrl-R, and what fzf starts for new rows. It loads no Effect.
//
//   search run|edit SHELL TYPED    prints `run` or `edit` and then the command, each with a NUL; nothing after Escape
//   search next|again              prints the rows of the next scope, or of the same one
import { KINDS } from "../../core/history/kinds.ts"
import { startUpkeep } from "../cli/history/upkeep.ts"
import { warn } from "../cli/history/print.ts"
import { storeOf } from "../history/layout.ts"
import { findFzf, isAtLeast, OLDEST_FZF } from "../history/search/fzf.ts"
import { pick, reload } from "../history/search/pick.ts"
import { commandArguments } from "../process/arguments.ts"
import { isDebugging, stackOf } from "../process/debug.ts"
import { ExitCode } from "../process/exit-code.ts"
import { print, printError } from "../process/output.ts"
import { describeFailure } from "../process/system-error.ts"

const search = async ([, mode, shell = "", typed = ""]: ReadonlyArray<string>): Promise<void> => {
  const store = storeOf(KINDS.commands)
  if (mode === "next" || mode === "again") return reload(store, mode === "next" ? 1 : 0)
  const fzf = findFzf()
  if (!fzf || !isAtLeast(fzf, OLDEST_FZF)) throw new Error(`Ctrl-R needs fzf 0.${OLDEST_FZF} or later on PATH`)
  const choice = await pick(store, fzf, { shell, typed, enterRuns: mode === "run" })
  if (choice) print(`${choice.action}\0${choice.text}\0`)
  startUpkeep(store)
}

search(commandArguments()).then(
  () => process.exit(ExitCode.done),
  (error: unknown) => {
    warn("cmd-history", describeFailure(error))
    if (isDebugging()) printError(stackOf(error))
    process.exit(ExitCode.failed)
  },
)
