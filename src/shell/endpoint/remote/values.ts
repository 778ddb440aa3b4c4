// The core's values as they may arrive from another machine. No path gets through that could leave its root.
import * as Schema from "effect/Schema"
import type { Piece } from "../../../core/delta/delta.ts"
import type { Stretch } from "../../../core/delta/patch.ts"
import { MAX_BLOCK_SIZE, type Signature } from "../../../core/delta/signature.ts"
import { isExamined } from "../../../core/sync/model/entry.ts"
import {
  AttributesSchema,
  FileSchema,
  Count,
  Mode,
  Path,
  SourcePath,
  ExpectedFileSchema,
  ExpectedSchema,
  Target,
  XattrsSchema,
} from "../../../core/sync/format/schemas.ts"
import { UNDO_FOLDER } from "../../../core/sync/model/own-names.ts"
import { isSafePath, ROOT } from "../../../core/sync/model/path.ts"
import { entryAt, namesOf, ROW_WIDTH, type Shard } from "../../../core/sync/model/shard.ts"
import type { Problem, Step } from "../../../core/sync/schedule/step.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import type { Version } from "../interface/messages.ts"
import { LongList } from "./quick-check.ts"

const { Array: List, Boolean: Flag, Literal, Number: Real, optional, String: Text, Struct, Union } = Schema

export const Bytes: Schema.Schema<Uint8Array> = Schema.Uint8ArrayFromSelf

const Rows = Schema.transform(
  Bytes,
  Schema.declare((value): value is Shard["rows"] => value instanceof Float64Array),
  {
    strict: true,
    decode: (bytes) => new Float64Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 3),
    encode: (rows) => new Uint8Array(rows.buffer),
  },
)

const problemWithShard = (shard: Shard): string | undefined => {
  const { listings, rows } = shard
  for (const listing of listings) {
    const names = namesOf(listing)
    if (names.length > 0 && (listing.names === ROOT || !isSafePath(listing.names)))
      return "a name that leaves its folder"
    if ((listing.firstRow + names.length) * ROW_WIDTH > rows.length) return "a name without an entry"
    if (names.some((name, index) => index > 0 && name <= names[index - 1]!)) return "a name twice, or out of order"
    const own = names.indexOf(UNDO_FOLDER)
    if (own >= 0 && isExamined(entryAt(shard, listing.firstRow + own))) return "a name that is hyla's own"
  }
  return (rows as Float64Array).every(Number.isFinite) ? undefined : "an entry that is not made of numbers"
}

export const ShardSchema: Schema.Schema<Shard, Omit<Shard, "rows"> & { readonly rows: Uint8Array }> = Struct({
  listings: LongList(
    Struct({ path: Path, names: Text, firstRow: Count, cause: optional(Text), isPartial: optional(Flag) }),
  ),
  rows: Rows,
  extras: Schema.Record({
    key: Text,
    value: Struct({
      text: optional(Target),
      inode: optional(Text),
      changed: optional(Real),
      xattrs: optional(XattrsSchema),
    }),
  }),
  foreign: List(Path),
}).pipe(Schema.filter((shard) => problemWithShard(shard) ?? true))

const at = { id: Count, path: Path, found: ExpectedSchema }
const attributes = AttributesSchema

export const StepSchema: Schema.Schema<Step> = Union(
  Struct({
    kind: Literal("copy"),
    ...at,
    source: ExpectedFileSchema,
    attributes,
    prefixDigest: optional(Text),
    from: optional(SourcePath),
    fillsHoles: optional(Flag),
  }),
  Struct({ kind: Literal("symlink"), ...at, target: Target, attributes }),
  Struct({
    kind: Literal("link"),
    ...at,
    to: Path,
    size: Real,
    earlier: optional(Struct({ folder: Text, seen: ExpectedSchema })),
  }),
  Struct({ kind: Literal("restore"), ...at, slot: Count }),
  Struct({ kind: Literal("mkdir"), ...at, mode: Mode }),
  Struct({ kind: Literal("move"), ...at, from: Path, attributes }),
  Struct({ kind: Literal("remove"), ...at }),
  Struct({ kind: Literal("adjust"), ...at, attributes, isNew: optional(Flag) }),
)

export const ProblemSchema: Schema.Schema<Problem> = Struct({
  id: Count,
  kind: Literal("failed", "vanished", "mismatch", "notice"),
  cause: Text,
  sourceChanged: optional(Flag),
  leftEmpty: optional(Flag),
  refused: optional(Literal("owner", "mode", "time", "link")),
  actual: optional(AttributesSchema),
})

export const VersionSchema: Schema.Schema<Version> = Struct({
  entry: Schema.extend(FileSchema, Struct({ inode: optional(Text) })),
  bytes: optional(Bytes),
  prefixDigest: optional(Text),
  oldDigest: optional(Text),
})

export const PieceSchema: Schema.Schema<Piece> = Union(
  Struct({ kind: Literal("old"), length: Count, from: Count }),
  Struct({ kind: Literal("new", "hole"), length: Count }),
)
export const StretchSchema: Schema.Schema<Stretch> = Struct({ position: Count, pieces: List(PieceSchema) })
export const Key: Schema.Schema<Uint8Array> = Bytes.pipe(Schema.filter(({ length }) => length === 32))
export const SignatureSchema: Schema.Schema<Signature> = Struct({
  size: Count,
  blockSize: Schema.Int.pipe(Schema.between(1, MAX_BLOCK_SIZE)),
  sums: Bytes,
  key: optional(Key),
})

export const RunKind: Schema.Schema<Run["kind"]> = Literal("apply", "undo", "unkept")
export const RunSchema: Schema.Schema<Run> = Struct({
  id: Count,
  kind: RunKind,
  state: Literal("unstarted", "partial", "finished", "undone", "newer"),
  hasEnded: optional(Flag),
  isOrphan: optional(Flag),
  bytes: Count,
  inside: Flag,
})
