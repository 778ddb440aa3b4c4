// `hyla setup` notes which build wrote the scripts, so that the next build knows to write them again.
import { existsSync } from "node:fs"
import { firstLineOf } from "./files.ts"
import { scriptsFolder } from "./layout.ts"

/** Handed to each bundle by `launch`. */
declare const BUILD_ID: string

export const buildNote = (): { readonly path: string; readonly text: string } => ({
  path: `${scriptsFolder()}/build`,
  text: BUILD_ID,
})

export const hasOldScripts = (): boolean => {
  const { path, text } = buildNote()
  return existsSync(path) && firstLineOf(path) !== text
}
