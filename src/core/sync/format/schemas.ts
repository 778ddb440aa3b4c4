// The values that saved plans, journals and the remote protocol share.
import * as Schema from "effect/Schema"
import type { Attributes } from "../plan/action.ts"
import type { Examined, File, Folder, Xattrs } from "../model/entry.ts"
import type { Rule } from "../model/options.ts"
import { MAX_PATTERN_LENGTH } from "../filter/rsync-rules.ts"
import { runOfKeptPath, UNDO_FOLDER } from "../model/own-names.ts"
import { isSafePath } from "../model/path.ts"
import { climbsOut, type Sources } from "../model/sources.ts"
import type { Expected, ExpectedFile } from "../model/expected.ts"
import { SECOND, type Time } from "../model/time.ts"

const { Literal, optional, Struct } = Schema

const within = (least: number, most: number): Schema.Schema<number> =>
  Schema.Number.pipe(
    Schema.filter(
      (n) => (Number.isInteger(n) && n >= least && n <= most) || `expected a whole number from ${least} to ${most}`,
    ),
  )

export const Count: Schema.Schema<number> = within(0, Number.MAX_SAFE_INTEGER)
export const Mode: Schema.Schema<number> = within(0, 0o7777)
const Id = within(0, 2 ** 32 - 1)

export const Path: Schema.Schema<string> = Schema.String.pipe(
  Schema.filter((path) => {
    if (!isSafePath(path)) return `"${path}" is absolute, climbs out of the folder, or is no path`
    return !`/${path}/`.toLowerCase().includes(`/${UNDO_FOLDER}/`) || `"${path}" is hyla's own`
  }),
)

/** Of a file that is only read. */
export const SourcePath: Schema.Schema<string> = Schema.Union(
  Path,
  Schema.String.pipe(Schema.filter((path) => runOfKeptPath(path) !== undefined)),
)

const TimeSchema: Schema.Schema<Time> = Schema.Tuple(Schema.Int, within(0, SECOND - 1))
export const XattrsSchema: Schema.Schema<Xattrs> = Schema.Record({ key: Schema.String, value: Schema.String })

export const Target: Schema.Schema<string> = Schema.String.pipe(
  Schema.filter((target) => !target.includes("\0") || "a target holds a NUL"),
)

export const attributeFields = {
  mode: optional(Mode),
  uid: optional(Id),
  gid: optional(Id),
  time: optional(TimeSchema),
  xattrs: optional(Schema.Record({ key: Schema.String, value: Schema.NullOr(Schema.String) })),
}
export const AttributesSchema: Schema.Schema<Attributes> = Struct(attributeFields)

export const ExpectedFileSchema: Schema.Schema<ExpectedFile> = Struct({
  kind: Literal("file"),
  size: Count,
  mode: Mode,
  time: TimeSchema,
})

export const ExpectedSchema: Schema.Schema<Expected> = Schema.Union(
  Schema.Null,
  ExpectedFileSchema,
  Struct({ kind: Literal("symlink"), target: Target }),
  Struct({ kind: Literal("folder", "special", "unreadable", "excluded", "reserved", "leftover") }),
)

const metadata = { mode: Mode, uid: Id, gid: Id, time: TimeSchema, xattrs: optional(XattrsSchema) }

export const FolderSchema: Schema.Schema<Folder> = Struct({
  kind: Literal("folder"),
  ...metadata,
  size: optional(Count),
})

export const FileSchema: Schema.Schema<File> = Struct({
  kind: Literal("file"),
  ...metadata,
  size: Count,
  allocated: Count,
})

export const ExaminedSchema: Schema.Schema<Examined> = Schema.Union(
  FolderSchema,
  FileSchema,
  Struct({ kind: Literal("symlink"), ...metadata, target: Target }),
  Struct({ kind: Literal("special"), ...metadata }),
)

export const maybe = optional(Schema.Boolean)

export const RuleSchema: Schema.Schema<Rule> = Struct({
  include: Schema.Boolean,
  pattern: Schema.String.pipe(Schema.maxLength(MAX_PATTERN_LENGTH)),
  side: optional(Literal("source", "destination", "both")),
  isNegated: maybe,
  isPerishable: maybe,
  merge: optional(
    Struct({ patterns: optional(Literal("include", "exclude")), words: maybe, isLocal: maybe, startsAbove: maybe }),
  ),
})

export const SourcesSchema: Schema.Schema<Sources> = Struct({
  paths: Schema.Array(Target),
  folder: optional(Target),
  relative: Schema.Boolean,
  folders: Literal("skipped", "shallow", "whole"),
  follows: Schema.Array(Literal("all", "folders", "unsafe")),
  oneFileSystem: maybe,
  wildcards: maybe,
  ignoresMissing: maybe,
  name: optional(Path),
}).pipe(Schema.filter(({ paths, relative }) => !relative || !paths.some(climbsOut) || "a path climbs out"))
