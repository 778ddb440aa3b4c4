import { spawnSync } from "node:child_process"
import { accessSync, constants, statSync } from "node:fs"

export const isProgram = (path: string): boolean => {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** Without PATH, it looks where starting the program would. */
export const findProgram = (name: string): string | undefined =>
  (process.env.PATH ?? "/usr/bin:/bin")
    .split(":")
    .map((folder) => `${folder || "."}/${name}`)
    .find(isProgram)

/** What the program prints, or nothing if it cannot be run. For code that runs without Effect; see platform.ts. */
export const outputOfSync = (program: string, ...args: ReadonlyArray<string>): string | undefined => {
  const { status, stdout } = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    timeout: 5000,
  })
  return status === 0 ? stdout : undefined
}
