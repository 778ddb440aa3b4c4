// The options that mean the same to `hyla sync` and to `hyla rsync`, and what they come to.
import * as Either from "effect/Either"
import { anyText, type Given, wholeNumber } from "../../text/readers.ts"
import { isModeChange } from "../model/chmod.ts"
import type { SyncOptions } from "../model/options.ts"
import type { Definitions, ValuesOf } from "./definition.ts"
import { bytes, countOrAll, owner, words } from "./readers.ts"

export const FILTERS = {
  exclude: { name: "exclude", each: "PATTERN", help: "leave out, by rsync's rules; the first match wins" },
  include: { name: "include", each: "PATTERN", help: "keep, though a later --exclude matches" },
  excludeFrom: { name: "exclude-from", each: "FILE", help: "read patterns to exclude, one a line" },
  includeFrom: { name: "include-from", each: "FILE", help: "read patterns to include, one a line" },
  filter: { name: "filter", short: "f", each: "RULE", help: "one of rsync's filter rules, such as ':- .ignore'" },
  rsyncFilter: {
    name: "rsync-filter",
    short: "F",
    each: null,
    help: "obey .rsync-filter files; twice, leave them out too",
  },
} as const satisfies Definitions

export const PLANNING = {
  delete: { name: "delete", help: "remove what the source lacks" },
  deleteExcluded: { name: "delete-excluded", help: "--delete, and remove what is excluded too" },
  ...FILTERS,
  gitignore: { name: "gitignore", help: "also leave out what the source's .gitignore files ignore" },
  filesFrom: { name: "files-from", reader: anyText("FILE"), help: "copy only these paths of SRC, one a line" },
  from0: {
    name: "from0",
    short: "0",
    each: null,
    help: "a NUL ends a line: in --files-from, and in pattern files named after this",
  },
  minSize: { name: "min-size", reader: bytes("SIZE", "b"), help: "leave out smaller files" },
  maxSize: { name: "max-size", reader: bytes("SIZE", "b"), help: "leave out larger files" },
  ignoreExisting: { name: "ignore-existing", help: "change no file that DEST has" },
  existing: { name: "existing", help: "make nothing that DEST lacks" },
  pruneEmptyDirs: { name: "prune-empty-dirs", short: "m", help: "leave out folders that hold no file" },
  oneFileSystem: { name: "one-file-system", short: "x", help: "stay out of other mounts" },
  checksum: { name: "checksum", short: "c", help: "compare the bytes of all files of equal size" },
  sizeOnly: { name: "size-only", help: "files of equal size are equal" },
  ignoreTimes: { name: "ignore-times", short: "I", help: "copy files even if size and time are equal" },
  copyLinks: { name: "copy-links", short: "L", help: "copy what the source's symlinks lead to" },
  safeLinks: { name: "safe-links", help: "leave out symlinks that lead out of the tree" },
  chmod: { name: "chmod", each: "MODES", help: "change the modes of the copy, as in D755,F644 or go-w" },
  chown: { name: "chown", reader: owner, help: "give the copy this owner and group" },
  numericIds: { name: "numeric-ids", help: "between machines, keep owners by number, not by name" },
  omitDirTimes: { name: "omit-dir-times", short: "O", help: "leave the times of folders alone" },
  acls: { name: "acls", short: "A", help: "also copy ACLs" },
  linkDest: { name: "link-dest", each: "DIR", help: "hard-link unchanged files to this earlier copy; from DEST" },
  showSkipped: { name: "show-skipped", help: "list the unchanged and the excluded too" },
} as const satisfies Definitions

/** These can also be given for a plan that was saved earlier. */
export const LIMITS = {
  maxDelete: { name: "max-delete", reader: countOrAll, help: "delete up to N files, in place of the usual limit" },
  noSpaceCheck: { name: "no-space-check", help: "go on even if it seems not to fit" },
  mkpath: { name: "mkpath", help: "make DEST's parents, even where a disk seems not to be mounted" },
  bwlimit: { name: "bwlimit", reader: bytes("RATE", "k"), help: "copy at most so much a second; a bare number is KiB" },
} as const satisfies Definitions

export const REVIEW = {
  dryRun: { name: "dry-run", short: "n", help: "show the plan, and change nothing" },
  ask: { name: "ask", help: "show the plan, ask, then apply that very plan" },
} as const satisfies Definitions

export const OUTPUT = {
  summary: { name: "summary", help: "print the plan folded to a screen, even off a terminal" },
  quiet: { name: "quiet", short: "q", help: "print only warnings and errors" },
  json: { name: "json", help: "print JSON Lines" },
} as const satisfies Definitions

export const RUNNING = {
  noUndo: { name: "no-undo", help: "keep nothing for undo" },
  noFsync: { name: "no-fsync", help: "do not wait for the disk" },
} as const satisfies Definitions

export const REACH = {
  jobs: { name: "jobs", short: "j", reader: wholeNumber(1, 64), help: "threads to work with" },
  rsh: { name: "rsh", short: "e", reader: words, help: "reach a host with this in place of ssh" },
  remoteCommand: { name: "remote-command", reader: anyText("CMD"), help: "what starts hyla on the host" },
  compress: { name: "compress", short: "z", help: "compress what goes to and from a host" },
} as const satisfies Definitions

/** The options that stand for filter rules. Some name files, which the core cannot read. */
export type FilterOption = Given & { readonly kind: keyof typeof FILTERS }

export const filterOptionsOf = (values: ValuesOf<typeof FILTERS>): ReadonlyArray<FilterOption> =>
  (Object.keys(FILTERS) as Array<keyof typeof FILTERS>)
    .flatMap((kind) => values[kind].map((given) => ({ ...given, kind })))
    .sort((a, b) => a.at - b.at)

/** The options, with the limits that were given in place of their own. */
export const withLimits = (options: SyncOptions, values: ValuesOf<typeof LIMITS>): SyncOptions => ({
  ...options,
  maxDelete: values.maxDelete ?? options.maxDelete,
  spaceCheck: options.spaceCheck && !values.noSpaceCheck,
  mkpath: options.mkpath || values.mkpath,
  bwlimit: (values.bwlimit ?? options.bwlimit) || undefined,
})

const MOST_EARLIER_COPIES = 20

type Shared = Pick<SyncOptions, "delete" | "checksum" | "gitignore" | "showSkipped"> & Partial<SyncOptions>

/** What is not given is left out, so that a plan without the later options stays one that the first release reads. */
export const sharedOptionsOf = (values: ValuesOf<typeof PLANNING>): Either.Either<Shared, string> => {
  const { checksum, gitignore, showSkipped, minSize, maxSize, chown } = values
  const [chmod, linkDest] = [values.chmod.map(({ text }) => text), values.linkDest.map(({ text }) => text)]
  const wrong = chmod.find((text) => !isModeChange(text))
  if (wrong !== undefined) return Either.left(`--chmod needs changes like D755,F644 or u+w,go-rwx, not "${wrong}"`)
  if (linkDest.includes("") || linkDest.length > MOST_EARLIER_COPIES)
    return Either.left("--link-dest needs a folder, and takes at most 20")
  return Either.right({
    delete: values.delete || values.deleteExcluded,
    checksum,
    gitignore,
    showSkipped,
    minSize,
    maxSize,
    chown,
    deleteExcluded: values.deleteExcluded || undefined,
    ignoreExisting: values.ignoreExisting || undefined,
    existing: values.existing || undefined,
    pruneEmptyDirs: values.pruneEmptyDirs || undefined,
    sizeOnly: values.sizeOnly || undefined,
    ignoreTimes: values.ignoreTimes || undefined,
    numericIds: values.numericIds || undefined,
    omitDirTimes: values.omitDirTimes || undefined,
    skipLinks: values.safeLinks ? "unsafe" : undefined,
    chmod: chmod.join(",") || undefined,
    linkDest: linkDest.length > 0 ? linkDest : undefined,
  })
}
