// What `hyla rsync` takes, and what it refuses.
import { anyText, type Reader } from "../../text/readers.ts"
import type { Definitions } from "./definition.ts"
import { seconds } from "./readers.ts"
import { LIMITS, OUTPUT, PLANNING, REACH, REVIEW, RUNNING } from "./shared.ts"

const level: Reader<number> = {
  placeholder: "N",
  expected: "a whole number",
  read: (text) => (/^-?\d+$/.test(text) ? Number(text) : undefined),
}

export const RSYNC_OPTIONS = {
  archive: { name: "archive", short: "a", help: "-rlptgoD" },
  recursive: { name: "recursive", short: "r", help: "go into folders" },
  dirs: { name: "dirs", short: "d", help: "copy folders without going into them" },
  relative: { name: "relative", short: "R", help: "keep each source's path, or what follows its /./" },
  links: { name: "links", short: "l", help: "copy symlinks" },
  perms: { name: "perms", short: "p", help: "keep modes" },
  times: { name: "times", short: "t", help: "keep times" },
  group: { name: "group", short: "g", help: "keep groups" },
  owner: { name: "owner", short: "o", help: "keep owners, if run as root" },
  devices: { name: "devices", short: "D", help: "name the devices and FIFOs; hyla copies none" },
  hardLinks: { name: "hard-links", short: "H", help: "keep hard links" },
  sparse: { name: "sparse", short: "S", help: "keep holes" },
  xattrs: { name: "xattrs", short: "X", help: "also copy extended attributes" },
  executability: { name: "executability", short: "E", help: "keep which files are executable" },
  omitLinkTimes: { name: "omit-link-times", short: "J", help: "leave the times of symlinks alone" },
  update: { name: "update", short: "u", help: "keep files that are newer in DEST" },
  modifyWindow: {
    name: "modify-window",
    short: "@",
    reader: seconds(-1),
    help: "times this close are equal; -1 compares them exactly",
  },
  ...PLANNING,
  cvsExclude: { name: "cvs-exclude", short: "C", help: "leave out what CVS would" },
  copyDirlinks: { name: "copy-dirlinks", short: "k", help: "-L for symlinks to folders" },
  copyUnsafeLinks: { name: "copy-unsafe-links", help: "-L for symlinks that lead out of the tree" },
  ignoreMissingArgs: { name: "ignore-missing-args", help: "pass over sources that do not exist" },
  deleteBefore: { name: "delete-before", help: "--delete; so are --del and --delete-during" },
  deleteAfter: { name: "delete-after", help: "--delete, once all is copied; so is --delete-delay" },
  force: { name: "force", help: "a file may replace a folder that is not empty" },
  ignoreErrors: { name: "ignore-errors", help: "delete even if a part of the source cannot be listed" },
  delayUpdates: { name: "delay-updates", help: "give the files their names only when all are written" },
  ...LIMITS,
  ...REVIEW,
  ...RUNNING,
  verbose: { name: "verbose", short: "v", each: null, help: "name what is copied and deleted, and sum it up" },
  itemize: {
    name: "itemize-changes",
    short: "i",
    each: null,
    help: "a line with rsync's codes for each change; twice, for all",
  },
  outFormat: {
    name: "out-format",
    reader: anyText("FORMAT"),
    help: "a line of this form for each change: %i %n %L %l",
  },
  logFile: { name: "log-file", reader: anyText("FILE"), help: "add such lines to this file" },
  logFileFormat: { name: "log-file-format", reader: anyText("FORMAT"), help: "the form of those" },
  progress: { name: "progress", short: "P", help: "show progress even off a terminal" },
  info: { name: "info", each: "FLAGS", help: "progress, name, del or stats, each with a level" },
  stats: { name: "stats", help: "end with the numbers of files and bytes" },
  humanReadable: { name: "human-readable", short: "h", each: null, help: "those numbers in K, M and G" },
  eightBit: { name: "8-bit-output", short: "8", help: "print names that are not UTF-8 as they are" },
  ...OUTPUT,
  ...REACH,
  rsyncPath: {
    name: "rsync-path",
    reader: anyText("CMD"),
    help: "--remote-command, with hyla in place of the final rsync",
  },
  ipv4: { name: "ipv4", short: "4", help: "have ssh use IPv4" },
  ipv6: { name: "ipv6", short: "6", help: "have ssh use IPv6" },
  timeout: { name: "timeout", reader: seconds(0), help: "give up on a silent host after this long (60); 0 is never" },
  inplace: { name: "inplace" },
  // These only tune how rsync works.
  partial: { name: "partial" },
  wholeFile: { name: "whole-file", short: "W" },
  incRecursive: { name: "inc-recursive" },
  secludedArgs: { name: "secluded-args", short: "s" },
  compressLevel: { name: "compress-level", reader: level },
} as const satisfies Definitions

/** Other names for those. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    del: "delete-before",
    "delete-during": "delete-before",
    "delete-delay": "delete-after",
    specials: "devices",
    "ignore-non-existing": "existing",
    "log-format": "out-format",
    "protect-args": "secluded-args",
    "i-r": "inc-recursive",
    zl: "compress-level",
  }),
)

const each = (names: string, why: string): ReadonlyArray<readonly [string, string]> =>
  names.split(" ").map((name) => [name, why])

export const NO_DAEMON = "hyla reaches a host only through ssh, as [user@]host:path"

/** Why each of rsync's other options is refused, by its name or its letter. */
export const REFUSED: ReadonlyMap<string, string> = new Map([
  ...each(
    "daemon password-file port address sockopts contimeout early-input no-motd config",
    `it is for an rsync daemon; ${NO_DAEMON}`,
  ),
  ...each("b backup backup-dir suffix", "leave it out, since hyla keeps what it replaces; see `hyla sync log`"),
  ...each("remove-source-files remove-sent-files", "hyla never changes a source"),
  ...each("append append-verify write-devices", "hyla replaces files whole, and resumes a large one by itself"),
  ...each("write-batch only-write-batch read-batch", "hyla has no batch files; see `hyla sync plan --out`"),
  ...each("K keep-dirlinks no-implied-dirs", "hyla follows no symlink in DEST"),
  ...each("list-only", "-n shows the plan"),
  ...each(
    "B block-size T temp-dir partial-dir preallocate y fuzzy compress-choice zc skip-compress checksum-choice cc checksum-seed blocking-io outbuf max-alloc protocol old-args trust-sender debug stderr msgs2stderr",
    "it tunes what hyla does in another way; leave it out",
  ),
  ...each(
    "fake-super super compare-dest copy-dest usermap groupmap iconv munge-links U atimes N crtimes open-noatime copy-devices copy-as M remote-option delete-missing-args stop-after stop-at",
    "it is not built",
  ),
])
