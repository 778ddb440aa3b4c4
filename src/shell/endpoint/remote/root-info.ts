// `RootInfo` as it crosses the wire, in a form that the first release reads and writes too.
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { decoder } from "../../../core/sync/format/json-lines.ts"
import { Count, FolderSchema, Mode, Path } from "../../../core/sync/format/schemas.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import { LIKE_FAT, POSIX, type Traits } from "../../../core/sync/model/traits.ts"
import { RunSchema } from "./values.ts"

const { Array: List, Boolean: Flag, Literal, Number: Real, optional, String: Text, Struct, Union } = Schema

const sharedTraits = {
  name: Text,
  xattrs: Flag,
  foldsCase: Flag,
  foldsAccents: Flag,
  largestFile: Count,
  flushesWhole: Flag,
  resolution: Count,
  earliest: Real,
  latest: Real,
}

const TraitsSchema: Schema.Schema<Traits> = Struct({
  ...sharedTraits,
  knownBy: Literal("type", "trial", "guess"),
  times: Flag,
  modes: Flag,
  owners: Flag,
  symlinks: Flag,
  symlinkAttributes: Flag,
  hardLinks: Flag,
  inodes: Flag,
  seeks: Flag,
  refusedNames: List(Text),
})

/** The first release knows two kinds of disk: `posix` ones, and those like FAT. `assumed` means that it has guessed. */
const FirstTraits = Struct({ ...sharedTraits, posix: Flag, assumed: Flag })

const fromFirstRelease = ({ posix, assumed, ...shared }: typeof FirstTraits.Type): Traits => ({
  ...POSIX,
  ...(!posix && LIKE_FAT),
  ...shared,
  knownBy: assumed ? "guess" : posix ? "type" : "trial",
})

export const encodeRootInfo = (info: RootInfo): RootInfo & { readonly traits: typeof FirstTraits.Type } => {
  const { traits } = info
  return {
    ...info,
    traits: { ...traits, posix: !traits.refusedNames.includes(":"), assumed: traits.knownBy !== "type" },
  }
}

const SiteSchema = Struct({
  path: Text,
  kind: Literal("folder", "file", "missing"),
  cause: optional(Text),
  lineage: List(Schema.NullOr(Text)),
  machine: Text,
  traits: Union(TraitsSchema, FirstTraits),
  account: Struct({ uid: Count, gid: Count, groups: List(Count), umask: Mode }),
  space: optional(Struct({ free: Real, blockSize: Count })),
  mountPoint: optional(Text),
  mountsBelow: optional(List(Path)),
  readOnlyBelow: optional(List(Path)),
  absentDisk: optional(Text),
  obstacle: optional(Text),
  undoObstacle: optional(Text),
  hasMoreToLearn: optional(Flag),
  isUnlocked: optional(Flag),
  above: optional(FolderSchema),
  isParent: optional(Flag),
  busy: Flag,
  watcher: optional(Text),
  lastExpired: optional(Count),
  runs: List(RunSchema),
})

export const decodeRootInfo = (value: unknown): Either.Either<RootInfo, string> =>
  Either.map(decoder(SiteSchema)(value), ({ traits, ...info }) => ({
    ...info,
    traits: "knownBy" in traits ? traits : fromFirstRelease(traits),
  }))
