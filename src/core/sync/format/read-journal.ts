import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import type { Amendment } from "../undo/amendment.ts"
import type { Journal } from "../undo/journal.ts"
import { decoder, jsonLinesReader, type Layout, type Reader } from "./json-lines.ts"
import { attributeFields, Count, ExaminedSchema, Path, Target } from "./schemas.ts"
import { AMENDMENT_VERSION, JOURNAL_VERSION } from "./write.ts"

const { Literal, optional, Struct } = Schema

const Kind = Literal("file", "folder", "symlink", "special")
const afterFields = { size: optional(Count), target: optional(Target), ...attributeFields }

const Entry = Struct({
  path: Path,
  before: optional(ExaminedSchema),
  after: optional(Struct({ kind: Kind, ...afterFields })),
  slot: optional(Count),
  from: optional(Path),
})

const pathsReader = <Head, Item>(
  layout: Omit<Layout<Head, Item, never>, "tail">,
): Reader<Head & { readonly entries: Iterable<Item> }> => {
  const { push, end } = jsonLinesReader({ ...layout, tail: decoder(Struct({ paths: Count })) })
  return {
    push,
    end: () =>
      Either.flatMap(end(), ({ head, items, tail }) =>
        items.length === tail.paths
          ? Either.right({ ...head, entries: items })
          : Either.left("some of its lines are missing"),
      ),
  }
}

export const journalReader = (): Reader<Journal> =>
  pathsReader({
    type: "journal",
    version: JOURNAL_VERSION,
    head: decoder(
      Struct({
        destination: Schema.String,
        resolution: Count,
        source: optional(Schema.String),
        restored: optional(Schema.String),
        rounds: optional(Count),
      }),
    ),
    item: decoder(Entry),
  })

export const amendmentsReader = (): Reader<{ readonly entries: Iterable<Amendment> }> =>
  pathsReader({
    type: "amendment",
    version: AMENDMENT_VERSION,
    head: decoder(Struct({})),
    item: decoder(Struct({ path: Path, after: optional(Struct(afterFields)), failed: optional(Schema.Boolean) })),
  })
