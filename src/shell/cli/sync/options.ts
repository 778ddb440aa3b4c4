// The options of `plan` and `apply`, in the order that the help shows them.
import type { Command } from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import { flag, repeated, valued } from "../framework/parameters.ts"
import { anyText, type Reader, wholeNumber } from "../framework/readers.ts"

const seconds = (least: number): Reader<number> => ({
  placeholder: "SECONDS",
  expected: `a number of seconds${least > 0 ? ` from ${least} up` : ""}`,
  read: (text) => (/^\d{1,9}(\.\d+)?$/.test(text) && Number(text) >= least ? Number(text) : undefined),
})

const countOrAll: Reader<number | "all"> = {
  placeholder: "N|all",
  expected: 'a whole number or "all"',
  read: (text) => (text === "all" ? text : wholeNumber(0).read(text)),
}

const WORD = /(?:[^\s'"]|'[^']*'|"[^"]*")+/g

/** As rsync reads `-e`: split at spaces, with quotes to keep them, and no shell. */
const words: Reader<ReadonlyArray<string>> = {
  placeholder: "CMD",
  expected: "a command, with its quotes closed",
  read: (text) =>
    text.replace(WORD, "").trim() === ""
      ? text.match(WORD)?.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"))
      : undefined,
}

/** One of rsync's flags for what hyla does anyway. */
const habit = (name: string, short: string): Options.Options<boolean> => Options.withAlias(flag(name), short)

/** What the planner is told. A saved plan has had them already. */
export const planningOptions = {
  delete: flag("delete", "remove what the source lacks"),
  mirror: flag("mirror", "--delete --overwrite-newer"),
  overwriteNewer: flag("overwrite-newer", "the source wins over a newer destination"),
  exclude: repeated("exclude", "PATTERN", "leave out, by rsync's rules; the first match wins"),
  include: repeated("include", "PATTERN", "keep, though a later --exclude matches"),
  excludeFrom: repeated("exclude-from", "FILE", "read patterns to exclude, one a line"),
  gitignore: flag("gitignore", "also leave out what the source's .gitignore files ignore"),
  checksum: flag("checksum", "compare the bytes of all files of equal size").pipe(Options.withAlias("c")),
  noPerms: flag("no-perms", "leave modes alone"),
  noOwner: flag("no-owner", "leave owners and groups alone"),
  noGroup: flag("no-group", "leave groups alone"),
  noHardLinks: flag("no-hard-links", "copy each name of a hard-linked file by itself"),
  omitDirTimes: flag("omit-dir-times", "leave the times of folders alone").pipe(Options.withAlias("O")),
  xattrs: flag("xattrs", "also copy extended attributes and ACLs").pipe(Options.withAlias("X")),
  oneFileSystem: flag("one-file-system", "stay out of other mounts").pipe(Options.withAlias("x")),
  modifyWindow: valued("modify-window", seconds(0), "times this close are equal"),
  showSkipped: flag("show-skipped", "list the unchanged and the excluded too"),
  archive: flag("archive", "as in rsync: overwrite newer files, unless -u is given").pipe(Options.withAlias("a")),
  update: flag("update", "as in rsync: keep newer files without a word").pipe(Options.withAlias("u")),
}

export const guardOptions = {
  maxDelete: valued("max-delete", countOrAll, "delete up to N files, in place of the usual limit"),
  noSpaceCheck: flag("no-space-check", "go on even if it seems not to fit"),
  mkpath: flag("mkpath", "make DEST even where a disk seems not to be mounted"),
}

export const outputOptions = {
  summary: flag("summary", "print the plan folded to a screen, even off a terminal"),
  verbose: flag("verbose", "list every action, and fold none").pipe(Options.withAlias("v")),
  quiet: flag("quiet", "print only warnings and errors").pipe(Options.withAlias("q")),
  json: flag("json", "print JSON Lines"),
}

/** For the commands that change DEST. */
export const reviewOptions = {
  dryRun: flag("dry-run", "show the plan, and change nothing").pipe(Options.withAlias("n")),
  ask: flag("ask", "show the plan, ask, then apply that very plan"),
}

export const reachOptions = {
  jobs: valued("jobs", wholeNumber(1, 64), "threads to work with").pipe(Options.withAlias("j")),
  rsh: valued("rsh", words, "reach a host with this in place of ssh").pipe(Options.withAlias("e")),
  remoteCommand: valued("remote-command", anyText("CMD"), "what starts hyla on the host"),
  compress: flag("compress", "compress what goes to and from a host").pipe(Options.withAlias("z")),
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

export type PlanningValues = Command.ParseConfig<typeof planningOptions>
export type GuardValues = Command.ParseConfig<typeof guardOptions>
export type OutputValues = Command.ParseConfig<typeof outputOptions>
export type ReachValues = Command.ParseConfig<typeof reachOptions>

export const COMMON_NOTES: ReadonlyArray<string> = [
  "DEST receives the contents of SRC, with or without a slash. Either may be [user@]host:path. The flags -r -l -p -t -g -o -H -S of rsync are accepted, and are the default.",
  "Exit status: 0 done, 1 some paths failed, 2 wrong usage, 3 refused with nothing changed, 4 --check found work.",
]
