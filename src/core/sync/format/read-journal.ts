import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import type { Journal } from "../undo/journal.ts"
import { decoder, readJsonLines } from "./json-lines.ts"
import { attributeFields, Count, ExaminedSchema, Path, Target } from "./schemas.ts"
import { JOURNAL_VERSION } from "./write.ts"

const { Literal, optional, Struct } = Schema

const Entry = Struct({
  path: Path,
  before: optional(ExaminedSchema),
  after: optional(
    Struct({
      kind: Literal("file", "folder", "symlink", "special"),
      size: optional(Count),
      target: optional(Target),
      ...attributeFields,
    }),
  ),
  slot: optional(Count),
  from: optional(Path),
})

export const readJournal = (chunks: Iterable<Uint8Array>): Either.Either<Journal, string> =>
  Either.flatMap(
    readJsonLines(chunks, {
      type: "journal",
      version: JOURNAL_VERSION,
      head: decoder(Struct({ destination: Schema.String, resolution: Count })),
      item: decoder(Entry),
      tail: decoder(Struct({ paths: Count })),
    }),
    ({ head, items, tail }) =>
      items.length === tail.paths
        ? Either.right({ ...head, entries: items })
        : Either.left("some of its lines are missing"),
  )
