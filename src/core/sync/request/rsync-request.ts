// From rsync's arguments to a job for the planner.
import * as Either from "effect/Either"
import { type Address, parseAddress } from "../model/address.ts"
import { DEFAULT_OPTIONS, type SyncOptions } from "../model/options.ts"
import { climbsOut, type Following, type Sources } from "../model/sources.ts"
import type { RsyncArguments, RsyncValues } from "./rsync-arguments.ts"
import { NO_DAEMON } from "./rsync-options.ts"
import { sharedOptionsOf, withLimits } from "./shared.ts"

/** Its rules and the paths of `--files-from` are still to be read from their files. */
export interface RsyncRequest {
  readonly source: Address
  readonly destination: Address
  readonly options: SyncOptions & { readonly sources: Sources }
}

type Checked<A> = Either.Either<A, string>

const isDaemon = ({ host, path }: Address): boolean =>
  host !== undefined && /^(:|\/\/)/.test(path) && (path[0] === ":" || host === "rsync")

/** After the first source on a host, `:path` means another one there. */
const addressesOf = (operands: ReadonlyArray<string>): Checked<ReadonlyArray<Address>> => {
  const host = parseAddress(operands[0] ?? "").host
  const all = operands.map((text) => parseAddress(host !== undefined && text[0] === ":" ? host + text : text))
  const daemon = all.findIndex(isDaemon)
  if (daemon >= 0) return Either.left(`${operands[daemon]} is refused: it names an rsync daemon; ${NO_DAEMON}`)
  if (all.length < 2) return Either.left(`give SRC and DEST${all.length > 0 ? "; to list a folder is not built" : ""}`)
  if (all.slice(0, -1).some((each) => each.host !== host)) return Either.left("all sources must be on one machine")
  if (all.some(({ path }) => path === "")) return Either.left("a path is empty; write . for the current folder")
  return Either.right(
    all.map((each) => (each.host === undefined ? each : { ...each, path: each.path.replace(/^\/+/, "/") })),
  )
}

const sourcesOf = (
  { values, denied }: RsyncArguments,
  given: ReadonlyArray<Address>,
  workingFolder: string,
): Checked<Sources> => {
  const isList = values.filesFrom !== undefined
  const [isRemote, paths] = [given[0]!.host !== undefined, given.map(({ path }) => path)]
  const relative = values.relative || (isList && !denied.has("relative"))
  const climbing = relative && !isList ? paths.find(climbsOut) : undefined
  if (climbing !== undefined)
    return Either.left(`under -R, ${climbing} would climb out of DEST; put /./ after its last ..`)
  if (isList && given.length > 1) return Either.left("--files-from takes one SRC, the folder that its paths start from")
  if (isList && /^[^/]*:/.test(values.filesFrom))
    return Either.left("--files-from on a host is not built; for a file here, write ./ before its name")
  // With a list, rsync's -a goes into no folder unless -r is given too.
  const recurses = values.recursive || (values.archive && !isList && !denied.has("recursive"))
  const ways = { all: values.copyLinks, folders: values.copyDirlinks, unsafe: values.copyUnsafeLinks }
  return Either.right({
    paths,
    folder: isList ? undefined : isRemote ? "~" : workingFolder,
    relative,
    folders: recurses ? "whole" : values.dirs || (isList && !denied.has("dirs")) ? "shallow" : "skipped",
    follows: (Object.keys(ways) as Following[]).filter((way) => ways[way]),
    oneFileSystem: values.oneFileSystem || undefined,
    wildcards: (isRemote && !isList) || undefined,
    ignoresMissing: values.ignoreMissingArgs || undefined,
  })
}

/** rsync keeps nothing that it is not asked to. */
const whatIsKept = (values: RsyncValues): Partial<SyncOptions> => {
  const { acls, xattrs, chown } = values
  const [owner, group] = [values.owner || chown?.user !== undefined, values.group || chown?.group !== undefined]
  return {
    perms: values.perms,
    executability: (values.executability && !values.perms) || undefined,
    owner: owner || group,
    noUser: (group && !owner) || undefined,
    noGroup: (owner && !group) || undefined,
    noTimes: !values.times || undefined,
    omitLinkTimes: values.omitLinkTimes || undefined,
    noHardLinks: !values.hardLinks || undefined,
    fillHoles: !values.sparse || undefined,
    xattrs: xattrs || acls,
    onlyXattrs: xattrs === acls ? undefined : acls ? "acls" : "others",
    ...(!values.links && { skipLinks: "all" }),
  }
}

const misuse = (values: RsyncValues, { delete: deletes }: SyncOptions, { folders }: Sources): string | undefined => {
  if (deletes && folders === "skipped") return "--delete needs -r or -d"
  if (values.deleteBefore && values.deleteAfter) return "give only one of the --delete-WHEN options"
  if (values.delayUpdates && values.noFsync)
    return "--delay-updates waits for the disk before it names the files; leave out --no-fsync"
  return undefined
}

export const rsyncRequestOf = (parsed: RsyncArguments, workingFolder: string): Checked<RsyncRequest> =>
  Either.gen(function* () {
    const { values } = parsed
    const addresses = yield* addressesOf(parsed.operands)
    const sources = yield* sourcesOf(parsed, addresses.slice(0, -1), workingFolder)
    const shared = yield* sharedOptionsOf(values)
    const { modifyWindow = 0, force, ignoreErrors } = values
    const options: SyncOptions = {
      ...DEFAULT_OPTIONS,
      ...shared,
      ...whatIsKept(values),
      delete: shared.delete || values.deleteBefore || values.deleteAfter,
      overwriteNewer: !values.update,
      modifyWindow: modifyWindow > 0 ? modifyWindow : undefined,
      deletesLast: values.deleteAfter || undefined,
      namesLast: values.delayUpdates || undefined,
      asRsync: { force, ignoreErrors, exactTimes: modifyWindow < 0 },
    }
    const problem = misuse(values, options, sources)
    if (problem) return yield* Either.left(problem)
    return {
      source: addresses[0]!,
      destination: addresses.at(-1)!,
      options: { ...withLimits(options, values), sources },
    }
  })

/** What `--rsync-path` would run, with hyla in rsync's place. */
const inPlaceOfRsync = (command: string): Checked<string> => {
  const replaced = command.trim().replace(/(^|[\s;&|])(?:[^\s;&|]*\/)?rsync$/, "$1hyla")
  return /(^|[\s;&|/])hyla$/.test(replaced)
    ? Either.right(replaced)
    : Either.left(
        `--rsync-path must end in rsync, for hyla to take its place, and "${command}" does not; give --remote-command`,
      )
}

/** No link stays silent for thirty years. */
const NEVER = 1e9

export type RsyncReach = Pick<RsyncValues, "jobs" | "rsh" | "remoteCommand" | "compress" | "timeout">

/** `usualShell` is what `$RSYNC_RSH` names. */
export const rsyncReachOf = (values: RsyncValues, usualShell: RsyncValues["rsh"]): Checked<RsyncReach> =>
  Either.gen(function* () {
    const { jobs, compress, timeout, rsyncPath } = values
    const shell = values.rsh ?? usualShell
    const family = values.ipv6 ? "-6" : values.ipv4 ? "-4" : undefined
    const isSsh = /(^|\/)ssh$/.test(shell?.[0] ?? "ssh")
    return {
      jobs,
      compress,
      rsh: family && isSsh ? [...(shell ?? ["ssh"]), family] : shell,
      remoteCommand: values.remoteCommand ?? (rsyncPath && (yield* inPlaceOfRsync(rsyncPath))),
      timeout: timeout === 0 ? NEVER : timeout && Math.max(timeout, 1),
    }
  })
