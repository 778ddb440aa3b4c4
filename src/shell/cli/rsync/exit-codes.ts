import { isFailure, type Outcome } from "../../../core/sync/plan/action.ts"
import type { ActionList } from "../../../core/sync/plan/action-list.ts"
import { VANISHED } from "../../../core/sync/model/entry.ts"
import { type CommandError, Failed, Refused, UsageError } from "../../errors.ts"
import { ExitCode, RsyncExitCode } from "../../process/exit-code.ts"

const BY_SUBJECT = {
  ssh: RsyncExitCode.ssh,
  link: RsyncExitCode.link,
  "no-folder": RsyncExitCode.noFolder,
  "no-parent": RsyncExitCode.files,
}
const BY_TAG = { UsageError: RsyncExitCode.usage, Refused: RsyncExitCode.guard, Failed: RsyncExitCode.files }

export const withRsyncCode = (error: CommandError): CommandError => {
  const { _tag, about, message, cause, call, code } = error
  const exitCode = about ? BY_SUBJECT[about] : BY_TAG[_tag]
  return new { UsageError, Refused, Failed }[_tag]({ message, cause, call, code, exitCode })
}

/** Of a run that has come to its end or, without outcomes, of its plan. */
export const rsyncCodeOf = (actions: ActionList, outcomes: ReadonlyArray<Outcome | undefined> = []): ExitCode => {
  const skips = [...actions.ofKind("skip")]
  if (skips.some(isFailure) || outcomes.some((outcome) => outcome?.result === "failed")) return RsyncExitCode.partial
  const hasVanished =
    skips.some(({ reason }) => reason === "vanished") ||
    outcomes.some((outcome) => outcome?.result === "skipped" && outcome.error === VANISHED)
  return hasVanished ? RsyncExitCode.vanished : ExitCode.done
}
