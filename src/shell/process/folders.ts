import { homedir } from "node:os"

const DEFAULTS = { CACHE: ".cache", CONFIG: ".config", DATA: ".local/share", STATE: ".local/state" }

export const homeFolder = (): string => process.env.HOME || homedir()

/** One of the XDG base folders. As the specification says, a relative value is ignored. */
export const xdgFolder = (kind: keyof typeof DEFAULTS): string => {
  const chosen = process.env[`XDG_${kind}_HOME`]
  return chosen?.startsWith("/") ? chosen : `${homeFolder()}/${DEFAULTS[kind]}`
}

/** The path as people write it, with `~` for the home folder. */
export const fromHome = (path: string): string =>
  path.startsWith(`${homeFolder()}/`) ? `~${path.slice(homeFolder().length)}` : path
