// The messages on the wire. The client calls, the server answers, and each checks all that the other says.
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { decoder } from "../../../core/sync/format/json-lines.ts"
import {
  Count,
  FolderSchema,
  maybe,
  Mode,
  SourcesSchema,
  Path,
  SourcePath,
  RuleSchema,
  ExpectedFileSchema,
} from "../../../core/sync/format/schemas.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import type { Purpose } from "../interface/endpoint.ts"
import { CAPABILITIES, type Capability, type Messages } from "../interface/messages.ts"
import { LongList } from "./quick-check.ts"
import { decodeRootInfo } from "./root-info.ts"
import {
  Bytes,
  Key,
  PieceSchema,
  ProblemSchema,
  RunKind,
  RunSchema,
  ShardSchema,
  SignatureSchema,
  StepSchema,
  StretchSchema,
  VersionSchema,
} from "./values.ts"

const { Array: List, Boolean: Flag, Literal, Null, optional, String: Text, Struct, Tuple, Union } = Schema

export type Decode<A> = (value: unknown) => Either.Either<A, string>

/** Compiling a schema takes time, and a side needs few of them. */
const lazily = <A, I>(schema: Schema.Schema<A, I>): Decode<A> => {
  let decode: Decode<A> | undefined
  return (value) => (decode ??= decoder(schema))(value)
}

/** The first call, which the others depend on. */
export interface Opening {
  readonly path: string
  readonly purpose: Purpose
  /** Makes `change` mean `create`, which the first release would refuse. That one takes the lock. */
  readonly isUnlocked?: boolean | undefined
  readonly orParent?: boolean | undefined
  readonly jobs?: number | undefined
  readonly compress: boolean
  readonly timeout: number
  /** The client's. It may know of more than this hyla does. */
  readonly capabilities?: ReadonlyArray<string> | undefined
}

/** What this hyla has of the capabilities that the other end names. */
export const agreedWith = (named: ReadonlyArray<string> = []): ReadonlyArray<Capability> =>
  CAPABILITIES.filter((capability) => named.includes(capability))

const capabilities = optional(List(Text))

export const decodeOpening: Decode<Opening> = lazily(
  Struct({
    path: Text,
    purpose: Literal("source", "inspect", "change"),
    isUnlocked: maybe,
    orParent: maybe,
    jobs: optional(Schema.Int.pipe(Schema.between(1, 64))),
    compress: Flag,
    timeout: Schema.Positive,
    capabilities,
  }),
)

export interface Opened {
  readonly info: RootInfo
  readonly capabilities: ReadonlyArray<Capability>
}

/** The server's capabilities stand among the fields of its `RootInfo`, where the first release passes over them. */
export const decodeOpened: Decode<Opened> = (value) =>
  Either.all({
    info: decodeRootInfo(value),
    capabilities: Either.map(decoder(Struct({ capabilities }))(value), (named) => agreedWith(named.capabilities)),
  })

export const decodeCall: Decode<{ readonly id: number; readonly name: string; readonly request: unknown }> = decoder(
  Struct({ id: Count, name: Text, request: Schema.Unknown }),
)

const ErrorSchema = Struct({
  refused: Flag,
  /** Follows the host's name and a colon. */
  message: Text,
  path: optional(Text),
  call: optional(Text),
  code: optional(Text),
  /** Of a bug. */
  stack: optional(Text),
})

export interface Answer {
  readonly id: number
  readonly response?: unknown
  readonly error?: typeof ErrorSchema.Type | undefined
}

export const decodeAnswer: Decode<Answer> = decoder(
  Struct({ id: Count, response: optional(Schema.Unknown), error: optional(ErrorSchema) }),
)

const exchange = <A, I, B, J>(request: Schema.Schema<A, I>, response: Schema.Schema<B, J>) => ({
  request: lazily(request),
  response: lazily(response),
})

const Problems = List(ProblemSchema)
const Ids = LongList(Count)
const IgnoreFiles = List(Tuple(Path, Text))
const EntryName = Path.pipe(Schema.filter((name) => !/^\.$|\//.test(name) || "expected one name"))
const mergeFiles = optional(List(Struct({ folder: Path, name: Text, text: Text, above: optional(Text) })))
const PrintSchema = Struct({
  unchanged: Count,
  excluded: Count,
  files: Count,
  sums: List(Tuple([Count, Count], Schema.Int)),
  isSpoilt: Flag,
})
const CompositionSchema = Struct({
  parts: LongList(Struct({ path: Text, origin: Text, depth: optional(Literal("implied", "none", "one", "all")) })),
  missing: List(Tuple(Text, Text)),
  skipped: List(Text),
})
const Table = List(Tuple(Text, Count))
const sourceFile = { id: Count, path: SourcePath, seen: ExpectedFileSchema, isGrowing: optional(Flag) }
const basis = { signature: optional(SignatureSchema), arrived: List(Text) }
const changed = optional(Schema.Number)
const journalChunk = { bytes: Bytes, more: Flag }

export const EXCHANGES: {
  readonly [Name in keyof Messages]: {
    readonly request: Decode<Messages[Name]["request"]>
    readonly response: Decode<Messages[Name]["response"]>
  }
} = {
  learn: { request: lazily(Null), response: decodeRootInfo },
  refresh: { request: lazily(Struct({ watcher: optional(Text) })), response: decodeRootInfo },
  compose: {
    request: lazily(Struct({ sources: SourcesSchema, rules: List(RuleSchema) })),
    response: (value) =>
      Either.flatMap(
        decoder(Struct({ info: Schema.Unknown, composition: CompositionSchema }))(value),
        ({ info, composition }) => Either.map(decodeRootInfo(info), (decoded) => ({ info: decoded, composition })),
      ),
  },
  scan: exchange(
    Struct({
      folders: LongList(Path),
      descend: Flag,
      rules: List(RuleSchema),
      ignoreFiles: IgnoreFiles,
      readsIgnoreFiles: Flag,
      mergeFiles,
      readsOnly: maybe,
      folderXattrs: maybe,
      only: optional(List(Tuple(Path, LongList(EntryName)))),
      earlier: optional(Text),
      oneFileSystem: Flag,
      xattrs: Flag,
    }),
    Struct({
      shard: ShardSchema,
      root: optional(FolderSchema),
      pending: LongList(Path),
      ignoreFiles: IgnoreFiles,
      mergeFiles,
      inodes: LongList(Tuple(Path, Text)),
    }),
  ),
  fingerprint: exchange(
    Struct({
      folders: List(Path),
      rules: List(RuleSchema),
      oneFileSystem: Flag,
      xattrs: Flag,
      settings: Struct({
        seed: List(Schema.Int).pipe(Schema.maxItems(4)),
        modes: Flag,
        timed: List(Literal("file", "folder", "symlink")),
        resolution: Schema.Positive,
      }),
    }),
    Struct({ root: optional(FolderSchema), prints: List(PrintSchema) }),
  ),
  openPrints: exchange(LongList(Path), List(Tuple(Path, List(Tuple(EntryName, PrintSchema))))),
  accounts: exchange(
    Struct({ users: List(Text), groups: List(Text) }),
    Struct({ users: Table, groups: Table, failure: optional(Text) }),
  ),
  digest: exchange(
    LongList(Struct({ path: SourcePath, size: Count, earlier: optional(Text) })),
    List(Union(Text, Struct({ kind: Literal("unreadable"), cause: Text }))),
  ),
  observe: exchange(
    Struct({
      files: List(Struct({ id: Count, path: SourcePath, oldSize: optional(Count) })),
      rest: Schema.Number.pipe(Schema.between(0, 60_000)),
      takesPrefix: Flag,
      xattrs: Flag,
    }),
    List(Union(ProblemSchema, VersionSchema)),
  ),
  basis: exchange(List(Path), List(Struct(basis))),
  keyedBasis: exchange(Struct({ paths: List(Path), key: Key }), List(Struct(basis))),
  recipe: exchange(
    List(Struct({ ...sourceFile, ...basis })),
    List(Union(ProblemSchema, Struct({ pieces: List(PieceSchema), resumeAt: Count, digest: optional(Text), changed }))),
  ),
  read: exchange(
    LongList(Struct({ ...sourceFile, ranges: List(Tuple(Count, Count)), changed })),
    Struct({ data: Bytes, problems: Problems }),
  ),
  startPart: exchange(Struct({ id: Count, path: Path, keep: Count }), Problems),
  writePart: exchange(Struct({ id: Count, path: Path, stretch: StretchSchema, bytes: Bytes }), Problems),
  begin: exchange(
    Struct({
      kind: RunKind,
      flush: Literal("none", "each", "batch"),
      rootMode: Mode,
      drop: Ids,
      undoes: optional(Count),
      ifStopped: List(StepSchema),
      journal: Struct(journalChunk),
    }),
    Null,
  ),
  extendJournal: exchange(Struct(journalChunk), Null),
  amend: exchange(Struct({ bytes: Bytes }), Null),
  execute: exchange(
    Struct({
      steps: LongList(StepSchema),
      contents: LongList(Struct({ id: Count, stretch: optional(StretchSchema), digest: optional(Text) })),
      bytes: Bytes,
    }),
    Problems,
  ),
  commit: exchange(Ids, Problems),
  finish: exchange(Struct({ complete: Flag, isRecorded: optional(Flag), isBrief: maybe }), List(RunSchema)),
  journal: exchange(
    Struct({ run: Count, offset: Count, amendment: optional(Count) }),
    Struct({ ...journalChunk, kept: Ids, amendments: optional(Count) }),
  ),
  join: exchange(Struct({ runs: Ids, flush: Flag }), List(RunSchema)),
  retire: exchange(Struct({ undone: Ids, drop: Ids }), List(RunSchema)),
}

export const isCallName = (name: string): name is keyof Messages => Object.hasOwn(EXCHANGES, name)

/** The decoded value. A message that fails ends the connection. */
export const orThrow = <A>(decoded: Either.Either<A, string>): A =>
  Either.getOrThrowWith(decoded, (problem) => new Error(`a message that is not allowed (${problem})`))
