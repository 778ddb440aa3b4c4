// Opens the two sides of a sync. They stay open, and the destination locked, until the scope closes.
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { type Address, bareNameOf, formatAddress, problemWithAddress } from "../../core/sync/model/address.ts"
import { absentDisk } from "../../core/sync/guards/absent-disk.ts"
import { guardBeforeScan } from "../../core/sync/guards/guards.ts"
import * as Guard from "../../core/sync/guards/roots.ts"
import type { Sources } from "../../core/sync/model/sources.ts"
import { isPlainRule, type SyncOptions } from "../../core/sync/model/options.ts"
import { type CommandError, Refused, UsageError } from "../errors.ts"
import {
  type Endpoint,
  type EndpointError,
  Endpoints,
  type Purpose,
  type Wishes,
} from "../endpoint/interface/endpoint.ts"
import type { Capability } from "../endpoint/interface/messages.ts"

export interface SyncRequest {
  readonly source: Address
  readonly destination: Address
  readonly options: SyncOptions
  /** Many runs are to share the connection. */
  readonly hasRounds?: boolean | undefined
}

export interface Side {
  readonly endpoint: Endpoint
  readonly root: Guard.Root
  /** Absolute, with its host. */
  readonly address: string
}

export interface Connection {
  readonly source: Side
  /** A host's side is opened when it is first needed, so that the source can be scanned while ssh logs in. */
  readonly destination: Side | Effect.Effect<Side, CommandError, Endpoints | Scope>
  readonly options: SyncOptions
}

export const refuseIf = (message: string | undefined): Effect.Effect<void, Refused> =>
  message === undefined ? Effect.void : Effect.fail(new Refused({ message }))

const wrongIf = (message: string | undefined): Effect.Effect<void, UsageError> =>
  message === undefined ? Effect.void : Effect.fail(new UsageError({ message }))

export const openSide = (
  address: Address,
  purpose: Purpose,
  wishes?: Wishes,
): Effect.Effect<Side, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    yield* wrongIf(problemWithAddress(address))
    const endpoint = yield* (yield* Endpoints).open(address, purpose, wishes)
    const { info } = endpoint
    return {
      endpoint,
      root: { ...info, label: formatAddress(address) },
      address: formatAddress({ ...address, path: info.path }),
    }
  })

/** The side, once its disk has been tried. Where a disk seems to be absent, nothing is written and nothing remembered. */
export const learnAbout = (side: Side, options: Pick<SyncOptions, "mkpath">): Effect.Effect<Side, EndpointError> => {
  const { endpoint, root } = side
  const learns =
    root.hasMoreToLearn && endpoint.capabilities.includes("learn") && absentDisk(root, options) === undefined
  return learns
    ? Effect.map(endpoint.learn(null), (info) => ({
        ...side,
        endpoint: { ...endpoint, info },
        root: { ...root, ...info },
      }))
    : Effect.succeed(side)
}

/** Refuses a host whose hyla would pass over something that is asked of it. */
export const need = ({ endpoint, root }: Side, capability: Capability, what: string): Effect.Effect<void, Refused> =>
  endpoint.capabilities.includes(capability)
    ? Effect.void
    : new Refused({ path: root.label, cause: `hyla on that host is too old ${what}`, remedy: "upgrade it" })

/** To be said by whatever changes the destination. */
export const lockNotices = ({ root }: Side): ReadonlyArray<string> =>
  root.isUnlocked
    ? [`${root.label} cannot be locked on this system, so make sure that no other apply or undo runs on it`]
    : []

const needed = (reasons: Partial<Record<Capability, unknown>>): ReadonlyArray<Capability> =>
  (Object.keys(reasons) as Capability[]).filter((capability) => reasons[capability])

export const compose = (side: Side, sources: Sources, { rules }: SyncOptions): Effect.Effect<Side, EndpointError> =>
  Effect.gen(function* () {
    yield* need(side, "sources", "for several sources, a folder by its name, or these options")
    const { info, composition } = yield* side.endpoint.compose({ sources, rules })
    return { ...side, endpoint: { ...side.endpoint, info }, root: { ...info, label: side.root.label, composition } }
  })

/** Whether the sources say no more than the folder that was opened does, which any release can serve. */
const isOneFolder = ({ paths, folder, relative, folders, follows, oneFileSystem }: Sources): boolean =>
  folder !== undefined &&
  paths.length === 1 &&
  bareNameOf({ path: paths[0]! }) === undefined &&
  folders === "whole" &&
  !(relative || oneFileSystem || follows.length > 0)

const openSource = ({ source: address, options }: SyncRequest) =>
  Effect.gen(function* () {
    const { sources, rules } = options
    const needs = needed({ sources: sources && !isOneFolder(sources), "filter-rules": !rules.every(isPlainRule) })
    const side = yield* openSide(address, "source", { needs })
    if (!rules.every(isPlainRule)) yield* need(side, "filter-rules", "for these filter rules")
    if (sources?.folder === undefined) yield* refuseIf(Guard.unusableSource(side.root))
    if (!sources) return side
    // A file is followed anyway, and a list has no paths to name in it.
    if (sources.folder === undefined && side.root.kind === "file") {
      return yield* Effect.as(
        wrongIf(
          sources.relative ? `${side.root.label} is a file, and --files-from needs a folder as the source` : undefined,
        ),
        side,
      )
    }
    const isServed =
      !side.endpoint.capabilities.includes("sources") && side.root.kind === "folder" && isOneFolder(sources)
    return isServed ? side : yield* compose(side, sources, options)
  })

/** As in rsync, a single file goes under DEST's own name, unless DEST is a folder or ends in a slash. */
const newNameOf = ({ destination, options }: SyncRequest, { composition }: Guard.Root): string | undefined => {
  const isOneFile = composition?.parts.length === 1 && composition.parts[0]!.depth === undefined
  return options.asRsync && isOneFile && destination.path !== "~" ? bareNameOf(destination) : undefined
}

/** What rsync would not make a folder of. */
const whyNoFolder = ({ label, kind, lineage, isParent }: Guard.Root, { mkpath }: SyncOptions): Refused | undefined => {
  if (kind === "file") return new Refused({ path: label, cause: "it is a file, and no folder", about: "no-folder" })
  if (mkpath || lineage.at(isParent ? -1 : -2) !== null) return undefined
  const about = isParent ? "no-folder" : "no-parent"
  return new Refused({ path: label, cause: "the folder above it does not exist", remedy: "--mkpath makes it", about })
}

/** Opens the destination, if the two roots go together. */
const openDestination = (request: SyncRequest, source: Guard.Root, purpose: Purpose, orParent?: boolean) =>
  Effect.gen(function* () {
    const { destination: address, options, hasRounds } = request
    const readsMergeFiles = options.delete && options.rules.some(({ merge }) => merge)
    const needs = needed({
      rounds: hasRounds,
      sources: orParent,
      "earlier-copies": options.linkDest,
      "filter-rules": readsMergeFiles,
    })
    const destination = yield* openSide(address, purpose, { orParent, needs })
    const { root } = destination
    if (orParent && root.kind !== "folder") yield* need(destination, "sources", "to give a file a new name")
    if (hasRounds) yield* need(destination, "rounds", "for a watch")
    if (options.linkDest) yield* need(destination, "earlier-copies", "for --link-dest")
    if (readsMergeFiles) yield* need(destination, "filter-rules", "for merge files")
    yield* (options.asRsync && whyNoFolder(root, options)) || Effect.void
    if (root.cause === undefined) yield* wrongIf(Guard.misuseOfFile(source, root, address.path, options))
    yield* refuseIf(guardBeforeScan({ source, destination: root }, options))
    const label = root.isParent ? formatAddress({ ...address, path: dirname(address.path) }) : root.label
    return yield* learnAbout({ ...destination, root: { ...root, label } }, options)
  })

export const connect = (
  request: SyncRequest,
  purpose: Exclude<Purpose, "source">,
): Effect.Effect<Connection, CommandError, Endpoints | Scope> =>
  Effect.gen(function* () {
    const { options } = request
    const bothRemote = request.source.host !== undefined && request.destination.host !== undefined
    yield* wrongIf(bothRemote ? "only one side can be remote; run hyla on one of the two hosts" : undefined)
    const source = yield* openSource(request)
    const name = newNameOf(request, source.root)
    const open = openDestination(request, source.root, purpose, name !== undefined || undefined)
    // Opening a local destination may make the state folder, which the scan must know to leave out.
    if (request.destination.host !== undefined && name === undefined)
      return { source, destination: yield* Effect.cached(open), options }
    const destination = yield* open
    if (!destination.root.isParent || !options.sources) return { source, destination, options }
    const sources = { ...options.sources, name }
    return { source: yield* compose(source, sources, options), destination, options: { ...options, sources } }
  })
