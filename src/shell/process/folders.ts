import { realpathSync } from "node:fs"
import { userInfo } from "node:os"
import { bytesToText } from "../../core/text/bytes.ts"

const DEFAULTS = { CACHE: ".cache", CONFIG: ".config", DATA: ".local/share", STATE: ".local/state" }
type XdgKind = keyof typeof DEFAULTS

/** There is none without HOME for a user who has no account, as is common in a container. */
export const findHomeFolder = (): string | undefined => {
  try {
    return process.env.HOME || userInfo().homedir || undefined
  } catch {
    return undefined
  }
}

/** One of the XDG base folders. As the specification says, a relative value is ignored. */
export const findXdgFolder = (kind: XdgKind): string | undefined => {
  const chosen = process.env[`XDG_${kind}_HOME`]
  if (chosen?.startsWith("/")) return chosen
  const home = findHomeFolder()
  return home && `${home}/${DEFAULTS[kind]}`
}

const required = (folder: string | undefined): string => {
  if (folder !== undefined) return folder
  throw new Error(
    `no home folder: HOME is not set, and the system knows none for user ${process.geteuid?.()}; set HOME`,
  )
}

/** Throws if there is none. */
export const homeFolder = (): string => required(findHomeFolder())

/** Throws if its variable is not set and there is no home folder. */
export const xdgFolder = (kind: XdgKind): string => required(findXdgFolder(kind))

/** The path as people write it, with `~` for the home folder. */
export const fromHome = (path: string): string => {
  const home = findHomeFolder()
  return home && path.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path
}

/** Not `process.cwd()`, which spoils a name that is not UTF-8. A folder that was removed is no reason to stop. */
export const workingFolder = (): string => {
  try {
    return bytesToText(realpathSync.native(".", "buffer"))
  } catch {
    return "/nonexistent"
  }
}
