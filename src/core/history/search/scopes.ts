import type { UseFilter } from "../select.ts"

/** Where Ctrl-R was pressed. */
export interface Place {
  /** Missing if it has been deleted. */
  readonly folder: string | undefined
  readonly repository: string | undefined
  /** The name under which this shell records. */
  readonly shell: string
  /** The history holds commands of other machines. */
  readonly hasOthers?: boolean | undefined
}

export interface Scope {
  readonly name: string
  readonly filter: UseFilter
}

/** In the order in which Ctrl-R goes round. */
const scopesAt = ({ folder, repository, shell, hasOthers }: Place): ReadonlyArray<Scope> => [
  { name: "all", filter: {} },
  ...(folder === undefined ? [] : [{ name: "this folder", filter: { cwd: folder } }]),
  ...(repository === undefined ? [] : [{ name: "this repository", filter: { within: repository } }]),
  { name: "this shell", filter: { writer: shell } },
  ...(hasOthers ? [{ name: "this machine", filter: { host: "" } }] : []),
]

/** The scope that is so many `steps` after the one of that name. Without a name, the first. */
export const scopeAfter = (place: Place, name: string | undefined, steps: number): Scope => {
  const scopes = scopesAt(place)
  const at = scopes.findIndex((scope) => scope.name === name)
  return scopes[(Math.max(at, 0) + steps) % scopes.length]!
}
