// What `hyla doctor` looks at. Nothing here writes to the user's files.
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import { storedSecrets } from "../../../core/history/forget.ts"
import { KINDS, type Kind } from "../../../core/history/kinds.ts"
import { optionsIn } from "../../../core/history/setup/hook-options.ts"
import { hasLine } from "../../../core/history/setup/rc-line.ts"
import { initLineOf, runsAdd, runsInit } from "../../../core/history/setup/rivals.ts"
import { pastedWord } from "../../../core/text/shell-word.ts"
import { formatLocalTime, plural } from "../../../core/text/units.ts"
import { isShell } from "../../hooks/scripts.ts"
import { fromHome, homeFolder } from "../../process/folders.ts"
import { describeError } from "../../process/system-error.ts"
import { historyError } from "../attempt.ts"
import { fileLines } from "../files.ts"
import { dataFolder, storeOf } from "../layout.ts"
import { exists, type OnPlatform, readText } from "../platform.ts"
import { findProgram, isProgram } from "../programs.ts"
import { loadState } from "../read.ts"
import { findFzf, isAtLeast, OLDEST_FZF } from "../search/fzf.ts"
import { loadSharing, otherNames, ownName, whyLost } from "../share/sharing.ts"
import { checkFolder } from "./check-folder.ts"
import { checkShell } from "./check-shell.ts"
import type { Finding } from "./finding.ts"
import { optionsOf, scriptOf } from "./installed.ts"
import { isInUse, TARGETS, type Target } from "./targets.ts"

type Check = OnPlatform<ReadonlyArray<Finding>>

const checkHook = (target: Target): Check =>
  Effect.gen(function* () {
    const { name } = target
    const path = yield* target.rcFile
    const rc = (yield* readText(path)) ?? ""
    const where = fromHome(path)
    if (hasLine(rc) && !(yield* exists(scriptOf(target)))) {
      return [["problem", name, `${fromHome(scriptOf(target))} is missing; run \`hyla setup ${name}\``]] as const
    }
    if (hasLine(rc) || runsInit(rc)) {
      const caveat = target.caveat && (yield* target.caveat)
      const options = hasLine(rc) ? optionsOf(target) : optionsIn(initLineOf(rc) ?? "")
      const hooked: Finding = caveat
        ? ["note", name, `hooked in ${where}, but ${caveat}`]
        : ["ok", name, `hooked in ${where}`]
      return [hooked, ...(isShell(name) ? yield* checkShell(name, path, options) : [])]
    }
    if (runsAdd(rc)) return [["ok", name, `recorded by your own hooks in ${where}`]] as const
    return (yield* isInUse(target)) ? ([["note", name, `not hooked; run \`hyla setup ${name}\``]] as const) : []
  })

/** The commands stand beside the one that is running if npm installed them. If not, this is a clone. */
const commandToReach = (programs: ReadonlyArray<string>): string => {
  const folder = dirname(process.argv[1] ?? "")
  return programs.every((program) => isProgram(`${folder}/${program}`))
    ? `put \`export PATH=${pastedWord(folder)}:"$PATH"\` at the top of your shell's start-up file`
    : `run \`npm install -g ${pastedWord(dirname(__dirname))}\``
}

export const checkPath = (): ReadonlyArray<Finding> => {
  const missing = Object.values(KINDS).flatMap(({ program }) => (findProgram(program) ? [] : [program]))
  if (missing.length === 0) return []
  return [
    [
      "problem",
      "PATH",
      `${missing.join(", ")} not found; the hooks do without, but to type them, ${commandToReach(missing)}`,
    ],
  ]
}

export const checkFzf = (): ReadonlyArray<Finding> => {
  const fzf = findFzf()
  if (!fzf) return [["note", "fzf", "not found, so each shell keeps its own Ctrl-R; install fzf to search them all"]]
  const [, , version] = fzf
  return [
    isAtLeast(fzf, OLDEST_FZF)
      ? ["ok", "fzf", version]
      : ["problem", "fzf", `${version} is too old; install 0.${OLDEST_FZF} or later`],
  ]
}

const checkHistory = (kind: Kind): ReadonlyArray<Finding> => {
  const store = storeOf(kind)
  const { uses, damaged } = loadState(store)
  const setAside = [...fileLines(store.damaged)].length
  const distinct = new Set(uses.map(({ text }) => text)).size
  const findings: Finding[] = [
    ["ok", kind.name, `${plural(distinct, "entry", "entries")}, ${plural(uses.length, "use")}`],
  ]
  const count = plural(damaged.length + setAside, "damaged line")
  const file = fromHome(store.damaged)
  const remedy =
    damaged.length > 0 ? `run \`${kind.program} compact\`, then read and delete ${file}` : `read and delete ${file}`
  if (damaged.length + setAside > 0) findings.push(["problem", kind.name, `${count} skipped; ${remedy}`])
  const secrets = kind.onDisk ? 0 : storedSecrets(uses).length
  if (secrets > 0) {
    const found = `${plural(secrets, "stored command")} may hold a secret`
    findings.push(["note", kind.name, `${found}; to erase all such, run \`${kind.program} remove --secrets\``])
  }
  return findings
}

const checkSharing = (): ReadonlyArray<Finding> => {
  const store = storeOf(KINDS.commands)
  const sharing = loadSharing(store)
  const lost = whyLost(store, sharing)
  if (lost) return [["problem", "sharing", lost]]
  const { where, last } = sharing
  if (!where) return []
  if (!last) return [["problem", "sharing", "the first exchange did not end; run `cmd-history sync`"]]
  const when = formatLocalTime(last.at)
  if (last.problem)
    return [["problem", "sharing", `the exchange of ${when} failed: ${last.problem}. \`cmd-history sync\` tries again`]]
  const others = otherNames(sharing).join(", ") || "no other machine yet"
  return [["ok", "sharing", `as ${ownName(sharing)}, through ${where.address}, with ${others}; last at ${when}`]]
}

/** A check that cannot be made is a problem itself. */
const guarded = (subject: string, check: Check): Check =>
  check.pipe(
    Effect.catchAllDefect((thrown) => Effect.fail(historyError(dataFolder(), thrown))),
    Effect.catchAll(({ message }) => Effect.succeed([["problem", subject, message]] as const)),
  )

const together = (checks: ReadonlyArray<Check>): Check => Effect.map(Effect.all(checks), (all) => all.flat())

const checkHooks: Check = Effect.suspend((): Check => {
  try {
    homeFolder()
  } catch (error) {
    return Effect.succeed([["problem", "hooks", describeError(error)]])
  }
  const remedy = "run `hyla setup zsh`, `hyla setup bash` or `hyla setup fish`"
  return Effect.map(together(TARGETS.map((target) => guarded(target.name, checkHook(target)))), (hooks) =>
    hooks.length > 0 ? hooks : [["note", "hooks", `no shell is hooked; ${remedy}`]],
  )
})

export const checkAll: Check = together([
  checkHooks,
  Effect.sync(checkPath),
  Effect.sync(checkFzf),
  guarded("data", Effect.sync(checkFolder)),
  ...Object.values(KINDS).map((kind) =>
    guarded(
      kind.name,
      Effect.sync(() => checkHistory(kind)),
    ),
  ),
  guarded("sharing", Effect.sync(checkSharing)),
])
