import { queryPaths } from "../../history/list.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { anyText, flag, valued } from "../framework/option.ts"
import { type PlainCommand, plainCommand } from "./plain-command.ts"
import { nulOption, printEntries, warn } from "./print.ts"

export const query: PlainCommand = plainCommand({
  name: "query",
  summary: "print the folder that best matches some words",
  operands: { usage: "[WORD...]", least: 0, most: Infinity },
  options: {
    list: flag("list", "print all that match, best first"),
    exclude: valued("exclude", "DIR", anyText, "leave out this folder"),
    nul: nulOption,
  },
  notes: [
    "WORDs match in order, ignoring case, the last one within the last component. Folders used often and lately rank first. Exits with 1 if none matches.",
  ],
  examples: [['cd "$(cwd-history query src pond)"', "go to ~/src/pond from anywhere"]],
  run: (store, { list, exclude, nul }, words) => {
    const paths = queryPaths(store, words, { exclude, limit: list ? Infinity : 1 }, Date.now())
    if (paths.length > 0) return printEntries(store.kind, [paths], nul)
    const folder = exclude === undefined ? "folder" : "other folder"
    warn("cwd-history query", `no ${folder} ${words.length > 0 ? `matches "${words.join(" ")}"` : "is known yet"}`)
    return ExitCode.failed
  },
})
