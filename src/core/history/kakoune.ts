import { printable } from "../text/printable.ts"
import type { Kind } from "./kinds.ts"

/** The text as one word of Kakoune's, in which nothing is expanded. */
export const kakouneWord = (text: string): string => `'${text.replaceAll("'", "''")}'`

/** The Kakoune commands that offer the paths in a menu. */
export const kakouneMenu = (kind: Kind, paths: ReadonlyArray<string>): ReadonlyArray<string> => {
  if (paths.length === 0) return [`echo 'no recent ${kind.name} yet'`]
  const items = paths.map(
    (path) => `${kakouneWord(printable(path))} ${kakouneWord(`${kind.kakoune} ${kakouneWord(path)}`)}`,
  )
  // menu is built in up to Kakoune 2023.08, and a module after that.
  return ["try %{ require-module menu }", `menu ${items.join(" ")}`]
}
