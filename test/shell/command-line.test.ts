// @effect/cli passes over what it cannot parse, so a slip between the strict check and it could lose a --dry-run.
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import fc from "fast-check"
import { expect, it } from "vitest"
import { dispatch } from "../../src/shell/cli/framework/main.ts"
import { flag, operand, operands, repeated, valued } from "../../src/shell/cli/framework/parameters.ts"
import { anyText, wholeNumber } from "../../src/core/text/readers.ts"
import { specOf } from "../../src/shell/cli/framework/spec.ts"
import { check, locate } from "../../src/shell/cli/framework/strict.ts"

const parameters = {
  first: operand("FIRST"),
  rest: operands("MORE", 0),
  lower: flag("lower").pipe(Options.withAlias("x")),
  upper: flag("upper").pipe(Options.withAlias("X")),
  out: valued("out", anyText("FILE"), "a file"),
  jobs: valued("jobs", wholeNumber(1), "a number"),
  exclude: repeated("exclude", "PATTERN", "a pattern"),
  include: repeated("include", "PATTERN", "a pattern"),
}

/** What the handler of `tool run` is given, or the line of error. */
const parse = async (...args) => {
  let given
  const leaf = Command.make("run", parameters, (values) => Effect.sync(() => void (given = values)))
  const root = Command.make("tool").pipe(Command.withSubcommands([Command.make("other"), leaf]))
  const checked = check(locate(specOf(root), ["run", ...args]))
  if (Either.isLeft(checked)) return checked.left
  const ended = await Effect.runPromise(Effect.either(dispatch(root, checked.right.normalised)))
  return Either.isLeft(ended) ? ended.left.message : given
}

const TRAPS = [
  "--help",
  "-h",
  "--version",
  "--wizard",
  "--log-level",
  "--",
  "no",
  "1",
  " padded ",
  "a\nb",
  "a=b",
  "other",
  "-x",
]
const anyValue = fc.oneof(fc.constantFrom(...TRAPS), fc.string({ minLength: 1 }), fc.constant("\udce9"))
const rule = fc.tuple(fc.constantFrom("exclude", "include"), anyValue)

it("any text reaches a command as it was typed, and rules keep their order", () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ lower: fc.boolean(), upper: fc.boolean(), out: fc.option(anyValue, { nil: undefined }) }),
      fc.array(rule),
      fc.array(anyValue, { minLength: 1 }),
      async (single, rules, words) => {
        const options = [
          single.lower && "-x",
          ...rules.map(([name, text]) => `--${name}=${text}`),
          single.out && `--out=${single.out}`,
          single.upper && "-X",
        ]
        const given = await parse(...options.filter(Boolean), "--", ...words)
        expect(given).toMatchObject({ ...single, first: words[0], rest: words.slice(1) })
        const all = ["exclude", "include"].flatMap((name) => given[name].map(({ at, text }) => ({ at, name, text })))
        expect(all.sort((a, b) => a.at - b.at).map(({ name, text }) => [name, text])).toEqual(rules)
      },
    ),
    { numRuns: 300 },
  ))

it("a flag does not swallow the word after it", async () => {
  expect(await parse("--lower", "no")).toMatchObject({ lower: true, first: "no" })
})

it("the library gets one word for any number of values", () => {
  const many = Array.from({ length: 5000 }, (_, index) => `${index}`)
  const { right } = check(
    locate(specOf(Command.make("run", parameters)), [...many.map((n) => `--exclude=${n}`), ...many]),
  )
  expect(right.normalised).toHaveLength(5)
})

it.each([
  [["--lower=never", "a"], "--lower takes no value"],
  [["--LOWER", "a"], "unknown option --LOWER; did you mean --lower?"],
  [["--wizard", "a"], "unknown option --wizard; see --help"],
  [["--out", "--lower", "a"], "--out needs a value, but --lower follows; if that is the value, write --out=--lower"],
  [["--out=a", "--out=b", "a"], "--out is given twice"],
  [["--jobs=0", "a"], '--jobs needs a whole number from 1 up, not "0"'],
  [["--jobs=0", "--out=", "a"], '--out needs a value, not ""'],
  [[], "an argument is missing; usage: tool run FIRST [MORE...]"],
])("%j is refused", async (args, message) => expect(await parse(...args)).toBe(message))
