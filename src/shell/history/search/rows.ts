// The rows of Ctrl-R, as they are written to fzf.
import { existsSync } from "node:fs"
import { dirname } from "node:path"
import { headerOf, rowOf } from "../../../core/history/search/rows.ts"
import type { Place, Scope } from "../../../core/history/search/scopes.ts"
import { findHomeFolder } from "../../process/folders.ts"
import { nativePath } from "../../process/native-path.ts"
import { ifThere } from "../files.ts"
import type { Store } from "../layout.ts"
import { realPath } from "../paths.ts"
import { fromHistory } from "../read.ts"
import { loadSharing } from "../share/sharing.ts"

/** What stays the same for as long as fzf is open. */
export interface Search {
  readonly shell: string
  readonly enterRuns: boolean
  /** Otherwise the header names it. */
  readonly fzfShowsScope: boolean
}

/** The first piece fills a screen, and goes out at once. */
const ROWS_A_PIECE = { first: 100, most: 5000 }

const repositoryOf = (folder: string): string | undefined => {
  if ([".git", ".hg", ".jj"].some((name) => existsSync(nativePath(`${folder}/${name}`)))) return folder
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder))
}

export const placeOf = (store: Store, { shell }: Search): Place => {
  const folder = ifThere(() => realPath("."))
  return {
    shell,
    folder,
    repository: folder && repositoryOf(folder),
    hasOthers: new Set(Object.values(loadSharing(store).machines).flat()).size > 1,
  }
}

export const headerFor = ({ enterRuns, fzfShowsScope }: Search, scope: Scope): string =>
  `${headerOf(enterRuns, fzfShowsScope ? undefined : scope.name)}\0`

/** Newest first, some at a time, each with a NUL after it. */
export const rowsIn = (store: Store, { filter }: Scope): Iterable<string> =>
  fromHistory(store, function* (history) {
    const settings = { now: Date.now(), home: findHomeFolder(), colour: !process.env.NO_COLOR }
    let [piece, rows, limit] = ["", 0, ROWS_A_PIECE.first]
    for (const entry of history.latest(filter)) {
      piece += `${rowOf(entry, settings)}\0`
      if (++rows < limit) continue
      yield piece
      ;[piece, rows, limit] = ["", 0, Math.min(2 * limit, ROWS_A_PIECE.most)]
    }
    yield piece
  })
