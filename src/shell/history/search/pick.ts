// Ctrl-R, for every shell: shows fzf, and says what is to be done with the command that is chosen.
import { spawn } from "node:child_process"
import fs from "node:fs"
import { tmpdir } from "node:os"
import { commandIn } from "../../../core/history/search/rows.ts"
import { type Scope, scopeAfter } from "../../../core/history/search/scopes.ts"
import { bytesToText } from "../../../core/text/bytes.ts"
import { fileOf, thisInstallation } from "../../process/installation.ts"
import { print } from "../../process/output.ts"
import { firstLineOf } from "../files.ts"
import type { Store } from "../layout.ts"
import { type FzfVersion, MATCHING, searchOptions, showsScope } from "./fzf.ts"
import { headerFor, placeOf, rowsIn, type Search } from "./rows.ts"

export interface Choice {
  readonly action: "run" | "edit"
  readonly text: string
}

const NO_MATCH = 1

/** Feeds fzf for as long as it reads. Gives the fields that it prints, unless it was left with Escape. */
const runFzf = async (
  options: ReadonlyArray<string>,
  input: Iterable<string>,
  env: NodeJS.ProcessEnv = {},
): Promise<ReadonlyArray<string> | undefined> => {
  const fzf = spawn("fzf", options, {
    env: { ...process.env, ...env, SHELL: "/bin/sh" },
    stdio: ["pipe", "pipe", "inherit"],
  })
  const printed: Buffer[] = []
  fzf.stdout.on("data", (chunk: Buffer) => printed.push(chunk))
  fzf.stdin.on("error", () => {})
  const ended = new Promise<number | null>((resolve, reject) => fzf.on("close", resolve).on("error", reject))
  try {
    for (const piece of input) if (await new Promise((resolve) => fzf.stdin.write(piece, resolve))) break
  } catch (error) {
    fzf.kill()
    await ended
    throw error
  }
  fzf.stdin.end()
  const status = await ended
  return status === 0 || status === NO_MATCH ? bytesToText(Buffer.concat(printed)).split("\0") : undefined
}

const bestMatch = async (query: string, rows: Iterable<string>): Promise<string | undefined> =>
  (await runFzf([...MATCHING, "--header-lines=0", `--filter=${query}`], rows))?.[0] || undefined

/** Where keys come faster than fzf filters, as over a slow link, a key acts on a row that was chosen for an earlier query. */
export const isMatch = async (query: string, row: string): Promise<boolean> =>
  query.trim() === "" || (await bestMatch(query, [`${row}\0`])) !== undefined

/** fzf starts a new process for each change of scope, so a file holds the present one. It holds no command. */
const makeScopeFile = (): string => {
  const name = `hyla-scope-${process.pid}-${Math.random().toString(36).slice(2)}`
  for (const folder of [process.env.XDG_RUNTIME_DIR, tmpdir()]) {
    try {
      if (folder)
        return (fs.writeFileSync(`${folder}/${name}`, "all\n", { flag: "wx", mode: 0o600 }), `${folder}/${name}`)
    } catch {
      // With no place at all for it, the search still works in its first scope.
    }
  }
  return ""
}

/** A terminal that is closed ends the process by a signal, and then there is no `exit` event. */
const removeAtEnd = (file: string): void => {
  const remove = (): void => fs.rmSync(file, { force: true })
  process.on("exit", remove)
  for (const signal of ["SIGHUP", "SIGTERM"]) {
    process.on(signal, () => {
      remove()
      process.removeAllListeners(signal).kill(process.pid, signal)
    })
  }
}

const scopeIn = (store: Store, file: string, search: Search, steps: number): Scope =>
  scopeAfter(placeOf(store, search), file === "" ? undefined : firstLineOf(file), file === "" ? 0 : steps)

function* headed(store: Store, search: Search, scope: Scope): Generator<string> {
  yield headerFor(search, scope)
  yield* rowsIn(store, scope)
}

/** What fzf runs to go `steps` scopes further, or with none to read the history again. */
export const reload = (store: Store, steps: number): void => {
  const { HYLA_SCOPE: file = "", HYLA_SEARCH: settings = "" } = process.env
  const search = JSON.parse(settings) as Search
  const scope = scopeIn(store, file, search, steps)
  if (file !== "") fs.writeFileSync(file, `${scope.name}\n`)
  for (const piece of headed(store, search, scope)) if (!print(piece)) return
}

export const pick = async (
  store: Store,
  fzf: FzfVersion,
  { typed, ...wanted }: Omit<Search, "fzfShowsScope"> & { readonly typed: string },
): Promise<Choice | undefined> => {
  const search = { ...wanted, fzfShowsScope: showsScope(fzf) }
  const installation = thisInstallation()
  const file = makeScopeFile()
  if (file !== "") removeAtEnd(file)
  const env = {
    HYLA_NODE: installation.node,
    HYLA_PROGRAM: fileOf(installation, store.kind.program),
    HYLA_SCOPE: file,
    HYLA_SEARCH: JSON.stringify(search),
  }
  const answer = await runFzf(
    searchOptions(fzf, typed.replaceAll("\n", " ")),
    headed(store, search, scopeIn(store, "", search, 0)),
    env,
  )
  if (!answer) return undefined
  const [query = "", key, row] = answer
  const matches = row && (await isMatch(query, row))
  const chosen = matches
    ? row
    : query.trim() && (await bestMatch(query, rowsIn(store, scopeIn(store, file, search, 0))))
  const text = chosen ? commandIn(chosen) : query
  return text ? { action: matches && search.enterRuns && key !== "tab" ? "run" : "edit", text } : undefined
}
