// The scripts that `hyla setup` keeps in the data folder, so that opening a shell starts no Node process.
import { existsSync, readdirSync, rmSync } from "node:fs"
import { type HookOptions, hookScript } from "../../hooks/scripts.ts"
import { buildNote } from "../build-note.ts"
import { firstLineOf, ifThere, makeFolder, replaceLines } from "../files.ts"
import { scriptsFolder } from "../layout.ts"
import { asOwnerOf } from "../owner.ts"
import { TARGETS, type Target } from "./targets.ts"

/** The completions of all commands, or none for an editor. */
export type Completions = (target: Target) => ReadonlyArray<string>

export const scriptOf = ({ extension }: Target): string => `${scriptsFolder()}/hyla.${extension}`

const writeScript = (target: Target, options: HookOptions, completions: Completions): void => {
  const command = `hyla setup ${target.name} --cmd ${options.cmd}${options.ctrlR ? "" : " --no-ctrl-r"}`
  const heading = `${target.comment} Written by \`${command}\`, and written again after each upgrade.`
  replaceLines(scriptOf(target), [heading, target.guard, "", hookScript(target.name, options), ...completions(target)])
}

/** The options that a script was written with, which its first line gives. */
const optionsOf = (target: Target): HookOptions => {
  const heading = firstLineOf(scriptOf(target))
  return { cmd: /--cmd ([\w-]+)/.exec(heading)?.[1] ?? "z", ctrlR: !heading.includes("--no-ctrl-r") }
}

/** Writes all installed scripts again as this build makes them, and those of `added` with these options. */
export const writeScripts = (completions: Completions, added: ReadonlyMap<Target, HookOptions> = new Map()): void =>
  asOwnerOf(scriptsFolder(), () => {
    const targets = TARGETS.filter((target) => added.has(target) || existsSync(scriptOf(target)))
    if (targets.length === 0) return
    makeFolder(scriptsFolder())
    for (const target of targets) writeScript(target, added.get(target) ?? optionsOf(target), completions)
    replaceLines(buildNote().path, [buildNote().text])
  })

export const removeScript = (target: Target): void => {
  rmSync(scriptOf(target), { force: true })
  const left = ifThere(() => readdirSync(scriptsFolder())) ?? []
  if (left.length === 1 && existsSync(buildNote().path)) rmSync(scriptsFolder(), { recursive: true })
}
