// How fzf is started. An older one gets as much as it can show.
import { outputOfSync } from "../programs.ts"

export type FzfVersion = readonly [major: number, minor: number, text: string]

/** The oldest minor version of 0 that has all of `PLAIN_FZF` and of the search's options. */
export const OLDEST_FZF = 20

export const findFzf = (): FzfVersion | undefined => {
  const [text, major, minor] = /^(\d+)\.(\d+)[\d.]*/.exec(outputOfSync("fzf", "--version") ?? "") ?? []
  return text === undefined ? undefined : [Number(major), Number(minor), text]
}

export const isAtLeast = ([major, minor]: FzfVersion, wanted: number): boolean => major > 0 || minor >= wanted

/** Whether it can show a text of ours beside the count. */
export const showsScope = (version: FzfVersion): boolean => isAtLeast(version, 54)

/** What is chosen gets run, so nothing in the user's FZF_DEFAULT_OPTS may choose for them or change what is printed. */
export const PLAIN_FZF: ReadonlyArray<string> = [
  "--read0",
  "--print0",
  "--tiebreak=index",
  "--no-multi",
  "--no-tac",
  "--no-select-1",
  "--no-expect",
]

/** How a row is read. `rows.ts` names its fields. */
export const MATCHING: ReadonlyArray<string> = [
  ...PLAIN_FZF,
  "--ansi",
  "--delimiter=\t",
  "--with-nth=1,2",
  "--nth=2",
  "--no-print-query",
]

// These run in `sh`. Paths reach them through the environment, so that no quoting has to survive fzf's own parsing.
const SEARCH = '"$HYLA_NODE" "$HYLA_PROGRAM"'
const PREVIEW = `if [ -n {4} ]; then printf '%b\\n' {4}; else printf '%s\\n' {2}; fi; printf '%s\\n' {3}`
const INFO = `scope=all; [ -z "$HYLA_SCOPE" ] || read -r scope <"$HYLA_SCOPE"; set -- "$FZF_MATCH_COUNT" "$FZF_TOTAL_COUNT"
  for count do
    groups=; while [ \${#count} -gt 3 ]; do groups=,\${count#"\${count%???}"}$groups; count=\${count%???}; done
    shift; set -- "$@" "$count$groups"
  done
  printf '%s · %s/%s' "$scope" "$1" "$2"`

export const searchOptions = (version: FzfVersion, query: string): ReadonlyArray<string> => [
  ...MATCHING,
  `--query=${query}`,
  "--print-query",
  "--no-exit-0",
  "--expect=tab",
  "--height=60%",
  "--layout=reverse",
  "--tabstop=1",
  "--no-hscroll",
  "--no-header",
  "--header-lines=1",
  `--preview=${PREVIEW}`,
  `--preview-window=down:30%:wrap${isAtLeast(version, 27) ? ":nohidden:border-top" : ""}`,
  ...(showsScope(version) ? ["--info=inline-right", `--info-command=${INFO}`] : ["--info=inline"]),
  ...(isAtLeast(version, 51) ? ["--with-shell=/bin/sh -c"] : []),
  ...(isAtLeast(version, 35) ? ["--no-separator"] : []),
  // Of two that match equally well the newer comes first, also where the older has the words nearer its start.
  ...(isAtLeast(version, 33) ? ["--scheme=history"] : []),
  "--bind=enter:accept",
  `--bind=ctrl-r:reload(${SEARCH} search next)+top`,
  `--bind=ctrl-x:execute-silent(${SEARCH} forget-row -- {f} {q})+reload(${SEARCH} search again)`,
]
