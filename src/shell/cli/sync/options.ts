// The options of `plan` and `apply`, in the order that the help shows them.
import type { Command } from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import { seconds } from "../../../core/sync/request/readers.ts"
import { LIMITS, OUTPUT, PLANNING, REACH, REVIEW } from "../../../core/sync/request/shared.ts"
import { flag, optionsOf, valued } from "../framework/parameters.ts"

/** One of rsync's flags for what hyla does anyway. */
const habit = (name: string, short: string): Options.Options<boolean> => Options.withAlias(flag(name), short)

/** What the planner is told. A saved plan has had them already. */
export const planningOptions = {
  mirror: flag("mirror", "--delete --overwrite-newer"),
  overwriteNewer: flag("overwrite-newer", "the source wins over a newer destination"),
  ...optionsOf(PLANNING),
  noPerms: flag("no-perms", "leave modes alone"),
  noOwner: flag("no-owner", "leave owners and groups alone"),
  noGroup: flag("no-group", "leave groups alone"),
  noHardLinks: flag("no-hard-links", "copy each name of a hard-linked file by itself"),
  xattrs: flag("xattrs", "also copy extended attributes and ACLs").pipe(Options.withAlias("X")),
  modifyWindow: valued("modify-window", seconds(0), "times this close are equal"),
  archive: flag("archive", "as in rsync: overwrite newer files, unless -u is given").pipe(Options.withAlias("a")),
  update: flag("update", "as in rsync: keep newer files without a word").pipe(Options.withAlias("u")),
}

export const limitOptions = optionsOf(LIMITS)

export const outputOptions = {
  verbose: flag("verbose", "list every action, and fold none").pipe(Options.withAlias("v")),
  ...optionsOf(OUTPUT),
}

/** For the commands that change DEST. */
export const reviewOptions = optionsOf(REVIEW)

export const reachOptions = {
  ...optionsOf(REACH),
  timeout: valued("timeout", seconds(1), "give up on a silent host after this long (60)"),
}

export const habitOptions = {
  recursive: habit("recursive", "r"),
  links: habit("links", "l"),
  perms: habit("perms", "p"),
  times: habit("times", "t"),
  group: habit("group", "g"),
  owner: habit("owner", "o"),
  hardLinks: habit("hard-links", "H"),
  sparse: habit("sparse", "S"),
  humanReadable: habit("human-readable", "h"),
}

export type PlanningValues = Command.ParseConfig<typeof planningOptions> & { readonly recursive: boolean }
export type LimitValues = Command.ParseConfig<typeof limitOptions>
export type OutputValues = Command.ParseConfig<typeof outputOptions>
export type ReachValues = Command.ParseConfig<typeof reachOptions>

export const COMMON_NOTES: ReadonlyArray<string> = [
  "DEST receives the contents of SRC, with or without a slash. Either may be [user@]host:path. The flags -r -l -p -t -g -o -H -S of rsync are accepted, and are the default; only --files-from needs -r to go into the folders that it names.",
  "Exit status: 0 done, 1 some paths failed, 2 wrong usage, 3 refused with nothing changed, 4 plan --check found work.",
]
