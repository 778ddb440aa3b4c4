// Saved plans and journals have one frame: a header with a version, a line for each item, and a closing line.
import * as Either from "effect/Either"
import * as ParseResult from "effect/ParseResult"
import * as Schema from "effect/Schema"
import { asLatin1 } from "../../text/bytes.ts"
import { LineSplitter } from "../../text/saved-lines.ts"
import { PackedList } from "../packed/list.ts"

const MAX_LINE_BYTES = 16 << 20

export interface Layout<Head, Item, Tail> {
  /** The header's `type`, which is also what the file is called in a message. */
  readonly type: string
  /** The newest that can be read. */
  readonly version: number
  readonly head: (line: unknown) => Either.Either<Head, string>
  readonly item: (line: unknown) => Either.Either<Item, string>
  readonly tail: (line: unknown) => Either.Either<Tail, string>
}

/** The deepest complaint, which in a union is about the member that was meant. */
const explain = (issue: ParseResult.ParseIssue): string => {
  const complaints = ParseResult.ArrayFormatter.formatIssueSync(issue)
  const { path, message } = complaints.reduce((a, b) => (b.path.length > a.path.length ? b : a))
  return `${path.length > 0 ? `${path.join(".")}: ` : ""}${message.slice(0, 300)}`
}

/** Decodes a value, or says in one line what is wrong with it. */
export const decoder = <A, I>(schema: Schema.Schema<A, I>): ((value: unknown) => Either.Either<A, string>) => {
  const decode = ParseResult.decodeUnknownEither(schema)
  return (value) => Either.mapLeft(decode(value), explain)
}

const isTyped = Schema.is(Schema.Struct({ type: Schema.String, version: Schema.optional(Schema.Number) }))

/** Takes a file's bytes as they arrive. */
export interface Reader<A> {
  /** False once the file has proved wrong, so that the rest need not be read. */
  readonly push: (chunk: Uint8Array) => boolean
  readonly end: () => Either.Either<A, string>
}

export const readAll = <A>(reader: Reader<A>, chunks: Iterable<Uint8Array>): Either.Either<A, string> => {
  for (const chunk of chunks) if (!reader.push(chunk)) break
  return reader.end()
}

/** Reads such a file, without its blank lines and `#` comments. An error names its line. */
export const jsonLinesReader = <Head, Item, Tail>(
  layout: Layout<Head, Item, Tail>,
): Reader<{ head: Head; items: PackedList<Item>; tail: Tail }> => {
  let head: Head | undefined
  let tail: Tail | undefined
  const items = new PackedList<Item>()
  const take = (text: string): Either.Either<unknown, string> => {
    if (text.length > MAX_LINE_BYTES) return Either.left("the line is over 16 MB long")
    // Bytes that are not UTF-8 are always written as escapes, so raw ones come from an editor that saved as Latin-1.
    const line: unknown = Either.getOrUndefined(Either.try(() => JSON.parse(asLatin1(text))))
    if (head === undefined) {
      if (!isTyped(line) || line.type !== layout.type || line.version === undefined)
        return Either.left(`this is not a ${layout.type} that hyla wrote`)
      if (Number.isInteger(line.version) && line.version >= 1 && line.version <= layout.version)
        return Either.map(layout.head(line), (value) => (head = value))
      return Either.left(
        `this is a ${layout.type} of version ${line.version}, and this hyla reads only ${layout.version > 1 ? "up to " : ""}${layout.version}; upgrade it`,
      )
    }
    if (!isTyped(line)) return Either.left("this is not a whole line of JSON; the file is damaged or cut short")
    if (tail !== undefined) return Either.left("something follows the summary")
    if (line.type === "summary") return Either.map(layout.tail(line), (value) => (tail = value))
    return Either.map(layout.item(line), (item) => items.push(item))
  }
  const splitter = new LineSplitter(MAX_LINE_BYTES)
  let number = 0
  let problem: string | undefined
  const takeAll = (lines: Iterable<string>): boolean => {
    for (const text of problem === undefined ? lines : []) {
      number++
      const taken = /^\s*(#|$)/.test(text) ? undefined : take(text)
      if (taken && Either.isLeft(taken)) problem = `line ${number}: ${taken.left}`
      if (problem !== undefined) break
    }
    return problem === undefined
  }
  return {
    push: (chunk) => takeAll(splitter.push(chunk)) && !splitter.isCutOff,
    end: () => {
      if (!takeAll(splitter.end())) return Either.left(problem!)
      if (head === undefined) return Either.left("it is empty")
      if (tail === undefined)
        return Either.left(`line ${number}: it ends without its summary line, so it was cut short`)
      return Either.right({ head, items, tail })
    },
  }
}
