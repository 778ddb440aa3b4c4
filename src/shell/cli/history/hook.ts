// What `hyla setup` does to one shell or editor, and says of it.
import * as Effect from "effect/Effect"
import { flagsOf, type HookOptions } from "../../../core/history/setup/hook-options.ts"
import { hasLine, withLine, withLuaLine, withoutLine } from "../../../core/history/setup/rc-line.ts"
import { rivalsIn, runsAdd, runsInit } from "../../../core/history/setup/rivals.ts"
import { Failed } from "../../errors.ts"
import { attempt } from "../../history/attempt.ts"
import { type OnPlatform, readText } from "../../history/platform.ts"
import { removeScript, scriptOf } from "../../history/setup/installed.ts"
import { changeRc } from "../../history/setup/rc-file.ts"
import type { Target } from "../../history/setup/targets.ts"
import { isShell } from "../../hooks/scripts.ts"
import { fromHome } from "../../process/folders.ts"
import { say } from "./print.ts"

/** Each run of setup replaces the options of the last, so those that are to stay must be given again. */
const setupCommand = (shell: string, options: HookOptions): string => `hyla setup ${shell}${flagsOf(options)}`

/** What may keep the hook from working as the user expects. */
function* remarks({ name }: Target, options: HookOptions, rc: string): Generator<string> {
  const { cmd, ctrlR } = options
  if (runsAdd(rc)) yield "It has hooks of your own that run `add`; take them out, or each use counts twice."
  if (!isShell(name)) return
  for (const { tool, owns } of rivalsIn(rc, ctrlR ? [cmd, "Ctrl-R"] : [cmd])) {
    const command = setupCommand(name, owns === cmd ? { ...options, cmd: `h${cmd}` } : { ...options, ctrlR: false })
    yield `${tool} has ${owns} too, and the one loaded last wins; \`${command}\` leaves it to ${tool}.`
  }
}

export const hook = (target: Target, options: HookOptions): OnPlatform<void> =>
  Effect.gen(function* () {
    const path = yield* target.rcFile
    const code = `${target.load(scriptOf(target), path)} ${target.comment}`
    const rc = yield* readText(path)
    if (runsInit(rc ?? "") && !hasLine(rc)) {
      return say(`${target.name}: ${fromHome(path)} runs \`hyla init\` itself; left as it is.`)
    }
    yield* Effect.mapError(
      attempt(path, () => changeRc(path, rc, (path.endsWith(".lua") ? withLuaLine : withLine)(rc, code))),
      ({ message }) => new Failed({ message: `${message}, or add this line yourself: ${withLine("", code).trim()}` }),
    )
    say(`${target.name}: ${hasLine(rc) ? "already hooked in" : "added one line to"} ${fromHome(path)}.`)
    const obstacle = target.caveat && (yield* target.caveat)
    if (obstacle) say(`  But ${obstacle}.`)
    for (const remark of remarks(target, options, rc ?? "")) say(`  ${remark}`)
  })

export const unhook = (target: Target): OnPlatform<void> =>
  Effect.gen(function* () {
    const path = yield* target.rcFile
    const rc = (yield* readText(path)) ?? ""
    yield* attempt(path, () => changeRc(path, rc, withoutLine(rc)))
    yield* attempt(scriptOf(target), () => removeScript(target))
    if (hasLine(rc)) say(`${target.name}: took its line out of ${fromHome(path)}.`)
    if (runsInit(rc))
      say(`${target.name}: ${fromHome(path)} runs \`hyla init\` itself; that line is yours to take out.`)
  })
