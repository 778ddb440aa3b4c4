import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { type Action, CHANGE_REASONS, SKIP_REASONS } from "../plan/action.ts"
import { parseAddress, problemWithAddress } from "../model/address.ts"
import { isModeChange } from "../model/chmod.ts"
import type { LaterOptions } from "../model/options.ts"
import { isLeftover } from "../model/own-names.ts"
import { nameOf, ROOT } from "../model/path.ts"
import { decoder, jsonLinesReader, readAll } from "./json-lines.ts"
import { attributeFields, Count, maybe, Path, RuleSchema, SourcesSchema, ExpectedSchema, Target } from "./schemas.ts"
import { PLAN_VERSION, type SavedPlan } from "./write.ts"

const { Boolean: Flag, Literal, optional, Struct } = Schema

const Root = Schema.String.pipe(
  Schema.filter((text) => {
    const address = parseAddress(text)
    return problemWithAddress(address) ?? (address.path.startsWith("/") || "expected an absolute path")
  }),
)

const laterOptions = {
  sources: optional(SourcesSchema),
  deleteExcluded: maybe,
  minSize: optional(Count),
  maxSize: optional(Count),
  ignoreExisting: maybe,
  existing: maybe,
  pruneEmptyDirs: maybe,
  skipLinks: optional(Literal("all", "unsafe")),
  sizeOnly: maybe,
  ignoreTimes: maybe,
  chmod: optional(Schema.String.pipe(Schema.filter((text) => isModeChange(text) || "expected a change of mode"))),
  chown: optional(Struct({ user: optional(Target), group: optional(Target) })),
  numericIds: maybe,
  noUser: maybe,
  noTimes: maybe,
  omitLinkTimes: maybe,
  executability: maybe,
  onlyXattrs: optional(Literal("acls", "others")),
  fillHoles: maybe,
  linkDest: optional(Schema.Array(Target)),
  bwlimit: optional(Schema.Positive),
  deletesLast: maybe,
  namesLast: maybe,
  asRsync: optional(Struct({ force: Flag, ignoreErrors: Flag, exactTimes: Flag })),
} satisfies Record<keyof LaterOptions, unknown>

const Header = Struct({
  source: Root,
  destination: Root,
  options: Struct({
    delete: Flag,
    overwriteNewer: Flag,
    checksum: Flag,
    perms: Flag,
    owner: Flag,
    noGroup: optional(Flag),
    noHardLinks: optional(Flag),
    omitDirTimes: optional(Flag),
    xattrs: Flag,
    rules: Schema.Array(RuleSchema),
    gitignore: Flag,
    oneFileSystem: Flag,
    modifyWindow: optional(Schema.NonNegative),
    showSkipped: Flag,
    maxDelete: optional(Schema.Union(Count, Literal("all"))),
    spaceCheck: Flag,
    mkpath: Flag,
    bareName: optional(Schema.String),
    ...laterOptions,
  }),
})

const Octal = Schema.String.pipe(Schema.filter((text) => /^[0-7]{1,4}$/.test(text) || 'expected a mode like "644"'))
const at = {
  path: Path,
  expect: Struct({ source: ExpectedSchema, destination: ExpectedSchema, other: optional(ExpectedSchema) }),
}
const change = { ...at, reason: Literal(...CHANGE_REASONS), ...attributeFields, mode: optional(Octal) }

const decodeLine = decoder(
  Schema.Union(
    // One member an action, so that an error is about the field that is wrong, and not about the action.
    ...(["mkdir", "delete", "chown", "xattr", "touch"] as const).map((name) =>
      Struct({ action: Literal(name), ...change }),
    ),
    Struct({ action: Literal("chmod"), ...change, was: Octal }),
    Struct({ action: Literal("copy"), ...change, size: Count, fillsHoles: maybe }),
    Struct({ action: Literal("symlink"), ...change, target: Target }),
    Struct({ action: Literal("link"), ...change, to: Path, earlier: optional(Target) }),
    Struct({ action: Literal("move"), ...change, from: Path }),
    Struct({ action: Literal("skip"), ...at, reason: Literal(...SKIP_REASONS), detail: optional(Schema.String) }),
  ),
)

/** The kind that the source must have, for the actions that make something. */
const MAKES: Readonly<Record<string, string>> = {
  mkdir: "folder",
  copy: "file",
  link: "file",
  move: "file",
  symlink: "symlink",
}

/** What no planner would write, and the checks of a run rely on. */
const contradiction = ({ action, path, expect, reason }: Action): string | undefined => {
  if (action === "skip") return undefined
  if (action in MAKES && expect.source?.kind !== MAKES[action])
    return `${action} needs a ${MAKES[action]} in the source`
  if (action === "move" && (expect.other?.kind !== "file" || expect.destination))
    return "move needs a file, and a free name"
  if (action === "delete" && path === ROOT) return "the destination itself cannot be deleted"
  const kind = expect.destination?.kind
  if (kind === "excluded" || kind === "unreadable" || kind === "reserved") return `what is ${kind} cannot be changed`
  const clears = action === "delete" && reason === "leftover" && kind === "leftover"
  const mentionsLeftover = isLeftover(nameOf(path)) || reason === "leftover" || kind === "leftover"
  return mentionsLeftover && !(clears && isLeftover(nameOf(path))) ? "only a leftover can be cleared as one" : undefined
}

const decodeAction = (value: unknown): Either.Either<Action, string> =>
  Either.flatMap(decodeLine(value), (line): Either.Either<Action, string> => {
    if (line.action === "skip") return Either.right(line)
    const { mode, uid, gid, time, xattrs, ...rest } = line
    const given = { mode: mode && Number.parseInt(mode, 8), uid, gid, time, xattrs }
    const attributes = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
    const action: Action =
      rest.action === "chmod" ? { ...rest, attributes, was: Number.parseInt(rest.was, 8) } : { ...rest, attributes }
    const problem = contradiction(action)
    return problem === undefined ? Either.right(action) : Either.left(problem)
  })

/** The plan in a file, or what is wrong with it and on which line. */
export const readPlan = (chunks: Iterable<Uint8Array>): Either.Either<SavedPlan, string> => {
  let named: LaterOptions["linkDest"]
  // The header says which folders the plan may reach, whatever is done to its other lines.
  const isWithinReach = (action: Action): boolean =>
    action.action !== "link" || action.earlier === undefined || named?.includes(action.earlier) === true
  const reader = jsonLinesReader({
    type: "plan",
    version: PLAN_VERSION,
    head: (line) => Either.map(decoder(Header)(line), (head) => ((named = head.options.linkDest), head)),
    item: (line) =>
      Either.filterOrLeft(
        decodeAction(line),
        isWithinReach,
        () => "it links to a folder that the header does not name",
      ),
    // Its counts are not checked: lines may have been vetoed.
    tail: decoder(Struct({ unlisted: Struct({ unchanged: Count, excluded: Count }) })),
  })
  return Either.map(readAll(reader, chunks), ({ head, items, tail }) => ({
    ...head,
    actions: [...items],
    unlisted: tail.unlisted,
  }))
}
