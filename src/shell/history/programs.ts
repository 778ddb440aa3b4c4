// What the user's other programs say of themselves.
import { spawnSync } from "node:child_process"
import { existsSync } from "node:fs"
import { homeFolder } from "../process/folders.ts"

export const findProgram = (name: string): string | undefined =>
  (process.env.PATH ?? "")
    .split(":")
    .map((folder) => `${folder || "."}/${name}`)
    .find((path) => existsSync(path))

/** What the program prints, or nothing if it cannot be run. */
export const outputOf = (program: string, ...args: ReadonlyArray<string>): string | undefined => {
  const { status, stdout } = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    timeout: 5000,
  })
  return status === 0 ? stdout : undefined
}

/** Where zsh has its files. ZDOTDIR is often set in ~/.zshenv and not exported, so that only zsh can tell. */
export const zshFolder = (): string =>
  process.env.ZDOTDIR || outputOf("zsh", "-c", 'printf "\\0%s" "$ZDOTDIR"')?.split("\0")[1] || homeFolder()
