// Reads a command line as rsync does: options anywhere, any word as a value, `--no-OPTION`, and the later one winning.
import * as Either from "effect/Either"
import { nearest } from "../../text/nearest.ts"
import type { Given } from "../../text/readers.ts"
import { type Definition, placeholderOf, type ValuesOf } from "./definition.ts"
import { REFUSED, RSYNC_OPTIONS, SYNONYMS } from "./rsync-options.ts"

type Key = keyof typeof RSYNC_OPTIONS
export type RsyncValues = ValuesOf<typeof RSYNC_OPTIONS>

export interface RsyncArguments {
  readonly values: RsyncValues
  /** The options whose last mention was `--no-OPTION`. */
  readonly denied: ReadonlySet<Key>
  readonly operands: ReadonlyArray<string>
  /** Set if nothing is to be copied. */
  readonly asksFor: "help" | "version" | undefined
}

const TABLE = Object.entries(RSYNC_OPTIONS) as ReadonlyArray<readonly [Key, Definition]>
const ARCHIVE: ReadonlyArray<Key> = ["links", "perms", "times", "group", "owner", "devices"]

const keyOf = (name: string): Key | undefined =>
  TABLE.find(([, each]) => (name.length === 1 ? each.short === name : each.name === (SYNONYMS.get(name) ?? name)))?.[0]

const definitionOf = (key: Key): Definition => RSYNC_OPTIONS[key]
const takesValue = (key: Key): boolean => placeholderOf(definitionOf(key)) !== undefined
const unset = ({ reader, each }: Definition): unknown => (reader ? undefined : each === undefined ? false : [])

/** Whether `hyla rsync` has an option of this name or letter, or the denial of one. */
export const isRsyncOption = (name: string): boolean =>
  keyOf(name) !== undefined || keyOf(name.replace(/^no-/, "")) !== undefined

const whyUnknown = (typed: string, name: string): string => {
  if (REFUSED.has(name)) return `${typed} is refused: ${REFUSED.get(name)}`
  const meant = nearest(
    name,
    TABLE.map(([, each]) => each.name),
  )
  return `unknown option ${typed}; ${meant === undefined ? "see --help" : `did you mean --${meant}?`}`
}

class Parser {
  readonly values: Record<string, unknown> = Object.fromEntries(TABLE.map(([key, each]) => [key, unset(each)]))
  readonly denied = new Set<Key>()
  readonly operands: string[] = []
  asksFor: RsyncArguments["asksFor"]
  readonly #words: ReadonlyArray<string>
  #at = 0

  constructor(words: ReadonlyArray<string>) {
    this.#words = words
  }

  /** What is wrong, if anything. */
  run(): string | undefined {
    for (let hasOptions = true; this.#at < this.#words.length; this.#at++) {
      const word = this.#words[this.#at]!
      if (!hasOptions || word === "-" || word[0] !== "-") this.operands.push(word)
      else if (word === "--") hasOptions = false
      else if (word === "--help" || (word === "-h" && this.#words.length === 1)) this.asksFor = "help"
      else if (word === "--version" || word === "-V") this.asksFor = "version"
      else {
        const problem = word[1] === "-" ? this.#long(word) : this.#cluster(word)
        if (problem) return problem
      }
    }
    return undefined
  }

  #long(word: string): string | undefined {
    const [, name = "", value] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!
    const key = name.length > 1 ? keyOf(name) : undefined
    const denied = name === "fsync" ? "noFsync" : name.startsWith("no-") ? keyOf(name.slice(3)) : undefined
    if (key && takesValue(key)) return this.#set(key, `--${name}`, value ?? this.#words[++this.#at])
    if (!key && !denied) return whyUnknown(`--${name}`, name)
    if (value !== undefined) return `--${name} takes no value`
    if (key) return this.#set(key, word, "")
    this.values[denied!] = unset(definitionOf(denied!))
    this.denied.add(denied!)
    return undefined
  }

  #cluster(word: string): string | undefined {
    const letters = Array.from(word).slice(1)
    for (const [index, letter] of letters.entries()) {
      const key = keyOf(letter)
      if (!key) return whyUnknown(`-${letter}`, letter)
      const rest = letters.slice(index + 1).join("")
      if (takesValue(key)) return this.#set(key, `-${letter}`, rest ? rest.replace(/^=/, "") : this.#words[++this.#at])
      this.#set(key, word, "")
    }
    return undefined
  }

  #set(key: Key, typed: string, text: string | undefined): string | undefined {
    const { reader, each } = definitionOf(key)
    if (text === undefined) return `${typed} needs a value: ${typed} ${placeholderOf(definitionOf(key))}`
    this.denied.delete(key === "archive" ? "recursive" : key)
    if (each !== undefined) (this.values[key] as Given[]).push({ at: this.#at, text })
    else this.values[key] = reader ? reader.read(text) : true
    if (this.values[key] === undefined) return `${typed} needs ${reader!.expected}, not "${text}"`
    for (const implied of key === "archive" ? ARCHIVE : key === "acls" ? (["perms"] as const) : [])
      this.#set(implied, typed, "")
    return undefined
  }
}

export const parseRsync = (words: ReadonlyArray<string>): Either.Either<RsyncArguments, string> => {
  const parser = new Parser(words)
  const problem = parser.run()
  const { values, denied, operands, asksFor } = parser
  return problem ? Either.left(problem) : Either.right({ values: values as RsyncValues, denied, operands, asksFor })
}
