// Turns the filter options into rules, reading the files that they name.
import * as Effect from "effect/Effect"
import { patternsInLine } from "../../../core/sync/filter/rsync-rules.ts"
import {
  CVS_FILE,
  cvsRules,
  type Inherited,
  parseMergeLine,
  parsePattern,
  parseRule,
  type Statement,
} from "../../../core/sync/filter/rule-syntax.ts"
import type { Rule } from "../../../core/sync/model/options.ts"
import type { ValuesOf } from "../../../core/sync/request/definition.ts"
import { readList } from "../../../core/sync/request/lists.ts"
import { type FilterOption, filterOptionsOf, type PLANNING } from "../../../core/sync/request/shared.ts"
import { UsageError } from "../../errors.ts"
import { findHomeFolder } from "../../process/folders.ts"
import { describeError } from "../../process/system-error.ts"
import { parseFile } from "./files.ts"

type Values = ValuesOf<typeof PLANNING>
type Reading<A> = Effect.Effect<A, UsageError>

const MOST_RULES = 100_000
const MOST_NESTED = 16
/** What the first `-F` stands for, and what the second does. */
const RSYNC_FILTER = [": /.rsync-filter", "- .rsync-filter"]

export const readsStdin = (values: Values): boolean =>
  values.filesFrom === "-" ||
  filterOptionsOf(values).some(({ kind, text }) =>
    kind === "filter" ? /^(\.|merge)\S*[ _]-$/.test(text) : kind.endsWith("From") && text === "-",
  )

const parsing = (parse: () => ReadonlyArray<Statement>): Reading<ReadonlyArray<Statement>> =>
  Effect.try({ try: parse, catch: (error) => new UsageError({ message: describeError(error) }) })

class RuleReader {
  readonly rules: Rule[] = []
  endsInNul = false
  #shorthands = 0

  addOption({ kind, text }: FilterOption): Reading<void> {
    const include = kind.startsWith("include")
    const said = kind.endsWith("From")
      ? this.#read(text, (line) => patternsInLine(line).flatMap((pattern) => parsePattern(pattern, include)))
      : kind === "rsyncFilter"
        ? parsing(() => RSYNC_FILTER.slice(this.#shorthands, ++this.#shorthands).flatMap((rule) => parseRule(rule)))
        : parsing(() => (kind === "filter" ? parseRule(text) : parsePattern(text, include)))
    return Effect.flatMap(said, (statements) => this.obey(statements, 0))
  }

  obey(statements: ReadonlyArray<Statement>, depth: number): Reading<void> {
    return Effect.gen(this, function* () {
      for (const said of statements) {
        if (said.kind === "rule") this.rules.push(said.rule)
        else if (said.kind === "clear") this.rules.length = 0
        else if (said.kind === "cvs") yield* this.#addCvs(said.inherited)
        else if (depth === MOST_NESTED || this.rules.length > MOST_RULES) {
          return yield* new UsageError({ path: said.file, cause: "merge files name each other without end" })
        } else
          yield* this.obey(
            yield* this.#read(said.file, (line) => parseMergeLine(line, said.format, said.inherited)),
            depth + 1,
          )
      }
    })
  }

  #read(file: string, read: (line: string) => ReadonlyArray<Statement>): Reading<ReadonlyArray<Statement>> {
    const format = { endsInNul: this.endsInNul, mostLines: MOST_RULES, what: "list of patterns" }
    return parseFile(file, (chunks) => readList(chunks, format, read))
  }

  #addCvs(inherited: Inherited): Reading<void> {
    return Effect.gen(this, function* () {
      const read = (line: string): ReadonlyArray<Statement> => parseMergeLine(line, CVS_FILE.merge!, inherited)
      const own = this.#read(`${findHomeFolder()}/${CVS_FILE.pattern}`, read)
      const listed = yield* Effect.catchIf(
        own,
        ({ code }) => code === "ENOENT",
        () => Effect.succeed([]),
      )
      const named = yield* parsing(() => read(process.env.CVSIGNORE ?? ""))
      let rules = cvsRules(inherited)
      for (const said of [...listed, ...named]) rules = said.kind === "rule" ? [...rules, said.rule] : []
      this.rules.push(...rules)
    })
  }
}

/** With `cvsExclude`, the rules of `-C` come after all others. */
export const rulesOf = (values: Values, cvsExclude: boolean = false): Reading<ReadonlyArray<Rule>> =>
  Effect.gen(function* () {
    const reader = new RuleReader()
    for (const option of filterOptionsOf(values)) {
      reader.endsInNul = values.from0.some(({ at }) => at <= option.at)
      yield* reader.addOption(option)
    }
    reader.endsInNul = false
    if (cvsExclude)
      yield* reader.obey(
        [
          { kind: "rule", rule: CVS_FILE },
          { kind: "cvs", inherited: {} },
        ],
        0,
      )
    return reader.rules
  })
