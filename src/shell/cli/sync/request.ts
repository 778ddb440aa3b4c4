// Flags end here: what goes on is a job for the planner.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { bareNameOf, parseAddress } from "../../../core/sync/model/address.ts"
import type { SyncOptions } from "../../../core/sync/model/options.ts"
import type { Sources } from "../../../core/sync/model/sources.ts"
import { readPaths } from "../../../core/sync/request/lists.ts"
import { sharedOptionsOf, withLimits } from "../../../core/sync/request/shared.ts"
import { UsageError } from "../../errors.ts"
import type { SyncRequest } from "../../sync/connect.ts"
import { parseFile } from "./files.ts"
import type { LimitValues, PlanningValues } from "./options.ts"
import { rulesOf } from "./rules.ts"

export const orMisuse = <A>(checked: Either.Either<A, string>): Effect.Effect<A, UsageError> =>
  Either.mapLeft(checked, (message) => new UsageError({ message }))

/** Nothing, if there is no `--files-from`. */
export const listedPaths = ({
  filesFrom,
  from0,
}: Pick<PlanningValues, "filesFrom" | "from0">): Effect.Effect<ReadonlyArray<string> | undefined, UsageError> =>
  filesFrom === undefined
    ? Effect.succeed(undefined)
    : parseFile(filesFrom, (chunks) => readPaths(chunks, from0.length > 0))

const sourcesOf = (
  { copyLinks, recursive }: PlanningValues,
  listed: ReadonlyArray<string> | undefined,
): Sources | undefined =>
  listed || copyLinks
    ? {
        paths: listed ?? ["."],
        relative: listed !== undefined,
        folders: listed && !recursive ? "shallow" : "whole",
        follows: copyLinks ? ["all"] : [],
      }
    : undefined

const contradiction = ({
  update,
  mirror,
  overwriteNewer,
  noOwner,
  noGroup,
  noPerms,
  chown,
  acls,
}: PlanningValues): string | undefined => {
  if (update && (mirror || overwriteNewer))
    return `-u keeps newer files, and ${mirror ? "--mirror" : "--overwrite-newer"} replaces them`
  if (chown && (noOwner || (noGroup && chown.group)))
    return `--chown sets what ${noOwner ? "--no-owner" : "--no-group"} leaves alone`
  return acls && noPerms ? "-A sets modes, and --no-perms leaves them alone" : undefined
}

export const requestFrom = (
  values: PlanningValues & LimitValues,
  [from, to]: ReadonlyArray<string>,
): Effect.Effect<SyncRequest, UsageError> =>
  Effect.gen(function* () {
    const { mirror, overwriteNewer, archive, update, xattrs, acls, oneFileSystem, modifyWindow } = values
    if (from === undefined || to === undefined) {
      return yield* new UsageError({ message: "an argument is missing; give SRC and DEST, or --plan FILE" })
    }
    const problem = contradiction(values)
    if (problem) return yield* new UsageError({ message: `${problem}; choose one` })
    const source = parseAddress(from)
    const {
      delete: deletes,
      checksum,
      gitignore,
      showSkipped,
      omitDirTimes,
      ...later
    } = yield* orMisuse(sharedOptionsOf(values))
    const options: SyncOptions = {
      delete: deletes || mirror,
      overwriteNewer: overwriteNewer || mirror || (archive && !update),
      checksum,
      perms: !values.noPerms,
      owner: !values.noOwner,
      noGroup: values.noGroup || undefined,
      noHardLinks: values.noHardLinks || undefined,
      omitDirTimes,
      xattrs: xattrs || acls,
      rules: yield* rulesOf(values),
      gitignore,
      oneFileSystem,
      modifyWindow,
      showSkipped,
      spaceCheck: true,
      mkpath: false,
      bareName: bareNameOf(source),
      ...later,
      onlyXattrs: acls && !xattrs ? "acls" : undefined,
      sources: sourcesOf(values, yield* listedPaths(values)),
    }
    return { source, destination: parseAddress(to), options: withLimits(options, values) }
  })
