// Node cannot look users up, but the system's own tools can, in a directory service too.
import { spawnSync } from "node:child_process"
import fs from "node:fs"
import type { Accounts, Messages } from "../messages.ts"

const lookUp = (database: "passwd" | "group", keys: ReadonlyArray<string>): Accounts["users"] => {
  if (keys.length === 0) return []
  const { stdout, error } = spawnSync("getent", [database, "--", ...keys], { encoding: "utf8" })
  const table = error ? fs.readFileSync(`/etc/${database}`, "utf8") : stdout
  return table
    .split("\n")
    .map((line) => line.split(":"))
    .flatMap(([name = "", , id = ""]) =>
      /^\d+$/.test(id) && (keys.includes(name) || keys.includes(id)) ? [[name, Number(id)] as const] : [],
    )
}

export const lookUpAccounts = ({ users, groups }: Messages["accounts"]["request"]): Accounts => ({
  users: lookUp("passwd", users),
  groups: lookUp("group", groups),
})
