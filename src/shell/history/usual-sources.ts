// Finds the histories of other tools.
import { existsSync, lstatSync, readdirSync, statSync } from "node:fs"
import * as Effect from "effect/Effect"
import { formatsOf } from "../../core/history/import/formats.ts"
import { atuinPath, histfileSettings } from "../../core/history/import/settings.ts"
import type { Kind } from "../../core/history/kinds.ts"
import { homeFolder, xdgFolder } from "../process/folders.ts"
import { nativePath } from "../process/native-path.ts"
import { errorCode } from "../process/system-error.ts"
import { askHistfile, type Shell } from "./ask-histfile.ts"
import { attempt } from "./attempt.ts"
import { fileLines, firstLineOf } from "./files.ts"
import { dmToolsFile } from "./layout.ts"
import { type OnPlatform, zshFolder } from "./platform.ts"
import { findProgram } from "./programs.ts"
import { fileSource, folderSource, programSource, type Source } from "./sources.ts"

export interface Search {
  readonly sources: ReadonlyArray<Source>
  /** Where a history may have been missed, and what to do about it. */
  readonly notices: ReadonlyArray<string>
}

/** A place that is only guessed at may be missing or closed, and that is no failure. */
const orNone = <A>(read: () => Iterable<A>): ReadonlyArray<A> => {
  try {
    return [...read()]
  } catch (error) {
    if (errorCode(error) === undefined) throw error
    return []
  }
}

const filesIn = (folder: string, shape: RegExp): ReadonlyArray<string> =>
  orNone(() => readdirSync(folder))
    .filter((name) => shape.test(name))
    .toSorted()
    .map((name) => `${folder}/${name}`)

const settingsIn = (path: string): ReadonlyArray<string> =>
  orNone(() => (statSync(path).isFile() ? fileLines(path) : []))

/** Those that are regular files, each once, however many names it has. */
const existing = (paths: ReadonlyArray<string | undefined>): ReadonlyArray<string> => {
  const files = new Map<string, string>()
  for (const path of paths) {
    const [stats] = path ? orNone(() => [statSync(nativePath(path), { bigint: true })]) : []
    const key = `${stats?.dev} ${stats?.ino} ${stats?.size} ${stats?.mtimeNs}`
    if (path && stats?.isFile() && !files.has(key)) files.set(key, path)
  }
  return [...files.values()]
}

/** Why the place cannot be read as a file, and what to do about it. A place where nothing is has no obstacle. */
const obstacleAt = (path: string): string | undefined => {
  const native = nativePath(path)
  try {
    return statSync(native).isDirectory() ? "a folder, not a history file; put the file in its place" : undefined
  } catch (error) {
    if (errorCode(error) === "EACCES") return "permission denied; check the owner and mode of its folders"
    const [link] = orNone(() => [lstatSync(native)])
    return link?.isSymbolicLink() ? "a symlink that leads to no file; mend the link" : undefined
  }
}

/** A notice for each place where a history may be, but cannot be read. */
const unreadablePlaces = (kind: Kind, paths: ReadonlyArray<string | undefined>): ReadonlyArray<string> =>
  [...new Set(paths)].flatMap((path) => {
    const obstacle = path && obstacleAt(path)
    return obstacle ? [`${path}: ${obstacle}, then run \`${kind.program} import\``] : []
  })

/** `folder` is where the shell has its files. */
const shellPlaces = (shell: Shell, folder: string) => {
  const home = homeFolder()
  if (shell === "bash") {
    const startUp = [".bashrc", ".bash_profile", ".bash_login", ".profile"].map((name) => `${home}/${name}`)
    return { startUp, usual: [`${home}/.bash_history`], sessions: `${home}/.bash_sessions` }
  }
  const inBoth = (...names: ReadonlyArray<string>): ReadonlyArray<string> =>
    [...new Set([folder, home])].flatMap((each) => names.map((name) => `${each}/${name}`))
  return {
    startUp: inBoth(".zshenv", ".zprofile", ".zshrc", ".zlogin"),
    usual: [...inBoth(".zsh_history", ".zhistory", ".histfile"), `${xdgFolder("STATE")}/zsh/history`],
    sessions: `${folder}/.zsh_sessions`,
  }
}

const searchShell = (kind: Kind, shell: Shell): OnPlatform<Search> =>
  Effect.gen(function* () {
    const home = yield* attempt("~", homeFolder)
    const { startUp, usual, sessions } = shellPlaces(shell, shell === "zsh" ? yield* zshFolder : home)
    const { paths, needsShell } = histfileSettings(startUp.flatMap(settingsIn), home)
    const exported = process.env.SHELL?.endsWith(shell) ? process.env.HISTFILE : undefined
    const asks = needsShell && findProgram(shell) !== undefined
    const told = asks ? yield* Effect.promise((signal) => askHistfile(shell, signal)) : []
    // The Terminal of macOS keeps a file for each window, which repeats much of the shared one.
    const windows = existing(filesIn(sessions, /\.history(new)?$/))
    const unanswered = `${shell} did not say where its history is; if it is missed, run \`${kind.program} import --from ${shell} "$HISTFILE"\` in ${shell}`
    const files = [...usual, exported, ...paths, ...(told ?? [])]
    return {
      sources: [
        ...existing(files).map((path) => fileSource(path, shell)),
        ...(windows.length > 0 ? [folderSource(sessions, windows, shell)] : []),
      ],
      notices: [...unreadablePlaces(kind, files), ...(told ? [] : [unanswered])],
    }
  })

const searchAtuin = (kind: Kind): Search => {
  const { env } = process
  const roots = [env.ATUIN_HOME, `${homeFolder()}/.atuin`].filter((root) => root)
  const configs = [env.ATUIN_CONFIG_DIR, `${xdgFolder("CONFIG")}/atuin`, ...roots, ...roots.map((it) => `${it}/config`)]
  const settings = configs.flatMap((folder) => (folder ? [settingsIn(`${folder}/config.toml`)] : []))
  const configured = (key: string) => settings.map((lines) => atuinPath(lines, key, { ...env, HOME: homeFolder() }))
  const folders = [
    env.ATUIN_DATA_DIR,
    ...configured("data_dir"),
    ...roots.map((root) => `${root}/data`),
    `${xdgFolder("DATA")}/atuin`,
  ]
  const places = [
    env.ATUIN_DB_PATH,
    ...configured("db_path"),
    ...folders.map((folder) => folder && `${folder}/history.db`),
  ]
  const databases = existing(places).map((path) => fileSource(path, "atuin"))
  const notices = unreadablePlaces(kind, places)
  const folder = folders.find((each) => each && existsSync(each))
  if (databases.length > 0 || notices.length > 0 || !folder) return { sources: databases, notices }
  // The database is somewhere that only atuin knows. These settings override the user's.
  const sources = programSource("atuin", ["history", "list", "--print0"], {
    // atuin lists nothing outside one of its sessions, but takes any id for one.
    ATUIN_SESSION: env.ATUIN_SESSION ?? "0".repeat(32),
    ATUIN_HISTORY_FORMAT: "{time}\t{command}\t{duration}",
    ATUIN_AUTO_SYNC: "false",
    ATUIN_UPDATE_CHECK: "false",
  })
  const missing = `${folder}: atuin's database is not here; run \`${kind.program} import FILE\` on its history.db`
  return { sources, notices: sources.length > 0 ? [] : [missing] }
}

const usualFiles = (kind: Kind, format: string): ReadonlyArray<string | undefined> => {
  const { env, platform } = process
  const home = homeFolder()
  const data = xdgFolder("DATA")
  switch (format) {
    case "fish":
      // The variable `fish_history` chooses the first part of the name.
      return [`${data}/fish/fish_history`, ...filesIn(`${data}/fish`, /^\w+_history$/)]
    case "zoxide": {
      const folder = platform === "darwin" ? `${home}/Library/Application Support` : data
      return [`${env._ZO_DATA_DIR || `${folder}/zoxide`}/db.zo`]
    }
    case "z":
      return [env._Z_DATA, env.ZSHZ_DATA, `${home}/.z`, `${data}/z/data`]
    case "fasd":
      return [env._FASD_DATA || `${home}/.fasd`]
    case "autojump":
      return [`${platform === "darwin" ? `${home}/Library` : data}/autojump/autojump.txt`]
    case "viminfo":
      return [`${home}/.viminfo`]
    case "lines":
      return [dmToolsFile(kind)]
    default:
      return []
  }
}

const searchFiles = (kind: Kind, format: string): Search => {
  const places = usualFiles(kind, format)
  const sources = existing(places).flatMap((path) => {
    const isOtherVersion = format === "zoxide" && !firstLineOf(path).startsWith("\x03") && findProgram(format)
    return isOtherVersion ? programSource(format, ["query", "--list", "--score"]) : [fileSource(path, format)]
  })
  return { sources, notices: unreadablePlaces(kind, places) }
}

/** What other tools keep in their usual places: all of them, dm-tools first, or the one named. */
export const usualSources = (kind: Kind, format?: string): OnPlatform<Search> =>
  Effect.forEach(
    formatsOf(kind.name)
      .filter(({ name }) => format === undefined || name === format)
      .toReversed(),
    ({ name }) =>
      name === "zsh" || name === "bash"
        ? searchShell(kind, name)
        : attempt("~", (): Search => (name === "atuin" ? searchAtuin(kind) : searchFiles(kind, name))),
    { concurrency: "unbounded" },
  ).pipe(
    Effect.map((all) => ({
      sources: all.flatMap(({ sources }) => sources),
      notices: all.flatMap(({ notices }) => notices),
    })),
  )
