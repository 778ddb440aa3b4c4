// The rules of `--filter` and of merge files: a kind, its modifiers, and after one space or underscore a pattern.
import type { MergeFormat, Rule } from "../model/options.ts"
import { MAX_PATTERN_LENGTH, patternsInLine } from "./rsync-rules.ts"

/** What a merge rule hands down to the rules in its file. */
export type Inherited = Pick<Rule, "side" | "isPerishable">

export type Statement =
  | { readonly kind: "rule"; readonly rule: Rule }
  /** Forget the rules so far. */
  | { readonly kind: "clear" }
  /** Leave out what CVS would. */
  | { readonly kind: "cvs"; readonly inherited: Inherited }
  /** Read this one file now. */
  | { readonly kind: "merge"; readonly file: string; readonly format: MergeFormat; readonly inherited: Inherited }

const KINDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    exclude: "-",
    include: "+",
    merge: ".",
    "dir-merge": ":",
    hide: "H",
    show: "S",
    protect: "P",
    risk: "R",
    clear: "!",
  }),
)
const SYNTAX = /^(?:([a-z-]{4,})(?:,([^ _]*))?|([-+.:HSPR!]),?([^ _]*))(?:[ _](.*))?$/s
const NOT_BUILT: Readonly<Record<string, string>> = { x: "extended attributes", "/": "absolute paths" }

export const CVS_FILE: Rule = {
  include: false,
  pattern: ".cvsignore",
  merge: { patterns: "exclude", words: true, isLocal: true },
}

const sideOf = (kind: string, modifiers: string): Rule["side"] => {
  const [source, destination] = [/[HSs]/.test(kind + modifiers), /[PRr]/.test(kind + modifiers)]
  return source && destination ? "both" : source ? "source" : destination ? "destination" : undefined
}

const mergeStatements = (kind: string, modifiers: string, given: string, inherited: Inherited): Statement[] => {
  const has = (letter: string): true | undefined => modifiers.includes(letter) || undefined
  const file = given || CVS_FILE.pattern
  const name = file.slice(file.lastIndexOf("/") + 1)
  const format: MergeFormat = has("C")
    ? CVS_FILE.merge!
    : { patterns: has("-") ? "exclude" : has("+") && "include", words: has("w"), isLocal: has("n") }
  const itself: Statement[] = has("e") ? [{ kind: "rule", rule: { include: false, pattern: name } }] : []
  if (kind === ".") return [...itself, { kind: "merge", file, format, inherited }]
  if (name === "" || (file !== name && file !== `/${name}`))
    throw new Error("dir-merge takes a name, or a slash and a name")
  const merge = { ...format, startsAbove: file !== name || undefined }
  return [...itself, { kind: "rule", rule: { include: false, pattern: name, ...inherited, merge } }]
}

const parseOrThrow = (text: string, above: Inherited): ReadonlyArray<Statement> => {
  const [, word, longModifiers, letter, shortModifiers, pattern = ""] = SYNTAX.exec(text) ?? []
  const [kind, modifiers] = [letter ?? KINDS.get(word ?? ""), longModifiers ?? shortModifiers ?? ""]
  if (kind === undefined) throw new Error(`it starts with none of - + ${[...KINDS.keys()].join(" ")}`)
  if (kind === "!") return text === "!" || text === "clear" ? [{ kind: "clear" }] : parseOrThrow("", above)
  const isMerge = kind === "." || kind === ":"
  const wrong = Array.from(modifiers).find((each) => !(isMerge ? "-+Cenwsrp" : "!Csrp").includes(each))
  if (wrong !== undefined) {
    throw new Error(
      wrong in NOT_BUILT
        ? `the modifier ${wrong}, for ${NOT_BUILT[wrong]}, is not built`
        : `${wrong} is no modifier of it`,
    )
  }
  if (pattern === "" && !modifiers.includes("C")) throw new Error("its pattern is missing")
  const inherited = {
    side: sideOf(kind, modifiers) ?? above.side,
    isPerishable: modifiers.includes("p") || above.isPerishable,
  }
  if (isMerge) return mergeStatements(kind, modifiers, pattern, inherited)
  if (modifiers.includes("C")) return [{ kind: "cvs", inherited }]
  const isNegated = modifiers.includes("!") || undefined
  return [{ kind: "rule", rule: { include: "+SR".includes(kind), pattern, ...inherited, isNegated } }]
}

const checkLength = (text: string): void => {
  if (text.length > MAX_PATTERN_LENGTH) throw new Error(`a pattern is over ${MAX_PATTERN_LENGTH} characters long`)
}

/** Throws if it is no rule, or one that is not built. */
export const parseRule = (text: string, inherited: Inherited = {}): ReadonlyArray<Statement> => {
  checkLength(text)
  try {
    return parseOrThrow(text, inherited)
  } catch (error) {
    throw new Error(`the filter rule "${text}": ${(error as Error).message}`, { cause: error })
  }
}

/** What `--include` or `--exclude` says, or a line of their files. There too `+ ` and `- ` decide, and `!` clears. */
export const parsePattern = (text: string, include: boolean): ReadonlyArray<Statement> => {
  checkLength(text)
  const prefix = /^[+-] /.exec(text)?.[0]
  const pattern = prefix ? text.slice(2) : text
  if (text === "!") return [{ kind: "clear" }]
  return pattern === "" ? [] : [{ kind: "rule", rule: { include: prefix ? prefix === "+ " : include, pattern } }]
}

/** What a line of a merge file says. */
export const parseMergeLine = (
  line: string,
  { patterns, words }: MergeFormat,
  inherited: Inherited,
): ReadonlyArray<Statement> => {
  if (patterns === undefined) {
    const rules = words ? (line.match(/!|[^\s_]+(_| +)\S+|\S+/g) ?? []) : patternsInLine(line)
    // Of the two readings of a line that ends in spaces, only the second can be a file's name.
    return rules.slice(/^(\.|merge)/.test(line) && !words ? -1 : 0).flatMap((rule) => parseRule(rule, inherited))
  }
  return (words ? (line.match(/\S+/g) ?? []) : patternsInLine(line)).map((pattern): Statement => {
    checkLength(pattern)
    return pattern === "!" && words
      ? { kind: "clear" }
      : { kind: "rule", rule: { include: patterns === "include", pattern, ...inherited } }
  })
}

const CVS_PATTERNS =
  "RCS SCCS CVS CVS.adm RCSLOG cvslog.* tags TAGS .make.state .nse_depinfo *~ #* .#* ,* _$* *$ *.old *.bak *.BAK *.orig *.rej .del-* *.a *.olb *.o *.obj *.so *.exe *.Z *.elc *.ln core .svn/ .git/ .hg/ .bzr/"

export const cvsRules = (inherited: Inherited): ReadonlyArray<Rule> =>
  CVS_PATTERNS.split(" ").map((pattern) => ({ include: false, pattern, ...inherited, isPerishable: true }))
