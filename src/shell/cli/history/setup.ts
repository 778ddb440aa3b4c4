import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as NodeCommandExecutor from "@effect/platform-node/NodeCommandExecutor"
import * as Effect from "effect/Effect"
import type { HookOptions } from "../../../core/history/setup/hook-options.ts"
import { Failed, UsageError } from "../../errors.ts"
import { attempt } from "../../history/attempt.ts"
import { scriptsFolder } from "../../history/layout.ts"
import { checkFzf, checkPath } from "../../history/setup/checks.ts"
import { type Completions, writeScripts } from "../../history/setup/installed.ts"
import { isInUse, TARGETS, type Target } from "../../history/setup/targets.ts"
import { isShell, TARGET_NAMES } from "../../hooks/scripts.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { type AnyCommand, described, exitWith } from "../framework/command.ts"
import { completionScript } from "../framework/completions.ts"
import { flag } from "../framework/parameters.ts"
import { specOf } from "../framework/spec.ts"
import { carryOn } from "./carry-on.ts"
import { historyGroups } from "./groups.ts"
import { hook, unhook } from "./hook.ts"
import { importAllUsual } from "./import.ts"
import { hookFlags, hookOptions, target } from "./init.ts"
import { say, warn } from "./print.ts"

const TITLE = "hyla setup"

const install = (targets: ReadonlyArray<Target>, options: HookOptions, completions: Completions) =>
  Effect.gen(function* () {
    if (targets.length === 0) {
      return yield* new Failed({ message: `found no shell or editor in use; name some of ${TARGET_NAMES.join(", ")}` })
    }
    yield* attempt(scriptsFolder(), () =>
      writeScripts(completions, new Map(targets.map((target) => [target, options]))),
    )
    const hooked = yield* carryOn(TITLE, targets, (target) => hook(target, options))
    const imported = yield* importAllUsual(TITLE)
    const wantsFzf = options.ctrlR && targets.some(({ name }) => isShell(name))
    for (const [level, subject, text] of [...checkPath(), ...(wantsFzf ? checkFzf() : [])]) {
      if (level !== "ok") warn(TITLE, `${subject}: ${text}`)
    }
    if (hooked) say("Open a new shell to start. `hyla setup --remove` takes the hooks out again.")
    if (!hooked || !imported) yield* exitWith(ExitCode.failed)
  })

const uninstall = (targets: ReadonlyArray<Target>) =>
  Effect.gen(function* () {
    const removed = yield* carryOn(TITLE, targets, unhook)
    if (removed) say("Done. Your history is kept.")
    else yield* exitWith(ExitCode.failed)
  })

const parameters = {
  names: Args.repeated(target),
  ...hookFlags,
  remove: flag("remove", "take the hooks out again; the history stays"),
  /** Only writes the installed scripts again. */
  refresh: flag("refresh"),
}

/** `hyla` is a function because the command that it gives holds this one. */
export const setup = (hyla: () => AnyCommand): AnyCommand => {
  const completions: Completions = ({ name }) =>
    isShell(name) ? [hyla, ...Object.values(historyGroups)].map((group) => completionScript(specOf(group()), name)) : []
  return Command.make("setup", parameters, ({ names, remove, refresh, ...flags }) =>
    Effect.gen(function* () {
      if (remove && (flags.cmd || flags.noCtrlR || flags.enter))
        return yield* new UsageError({ message: "--remove takes no other option" })
      if (refresh) return yield* attempt(scriptsFolder(), () => writeScripts(completions))
      const named = TARGETS.filter(({ name }) => names.length === 0 || names.includes(name))
      if (remove) return yield* uninstall(named)
      yield* install(names.length > 0 ? named : yield* Effect.filter(named, isInUse), hookOptions(flags), completions)
    }),
  ).pipe(
    Command.provide(NodeCommandExecutor.layer),
    described({
      summary: "hook your shells and editors into the history, and import what they have",
      notes: [
        `A TARGET is one of ${TARGET_NAMES.join(", ")}; without any, those in use are found. Each gets one marked line in its start-up file. Running it twice is the same as once.`,
      ],
      examples: [
        ["hyla setup", "all that you use"],
        ["hyla setup zsh --cmd j --no-ctrl-r", "only zsh, with j for z, and its own Ctrl-R"],
      ],
    }),
  )
}
