// Sums up folders, each by itself.
import { Filter } from "../../../core/sync/filter/filter.ts"
import type { Folder } from "../../../core/sync/model/entry.ts"
import { type Print, Printer } from "../../../core/sync/model/fingerprint.ts"
import { joinPath } from "../../../core/sync/model/path.ts"
import { closing } from "../../disk/disk.ts"
import type { PrintRequest } from "../interface/messages.ts"
import type { ScanRoot } from "../interface/shortcuts.ts"
import { Lister } from "./lister.ts"
import { orElse, unreadableOf } from "./problems.ts"
import type { ScanLimits } from "./scan.ts"
import type { Thread } from "./thread.ts"

type Job = PrintRequest & ScanRoot & ScanLimits

export interface Printed {
  /** Each folder comes after the one above it. */
  readonly prints: ReadonlyArray<readonly [folder: string, own: Print]>
  readonly pending: ReadonlyArray<string>
  readonly entries: number
  /** If it was among the folders. */
  readonly root: Folder | undefined
}

/** Gives the folders in it, or nothing if it has too many names for this job. */
const sumUp = (
  lister: Lister,
  filter: Filter,
  job: Job,
  path: string,
  printer: Printer,
): ReadonlyArray<string> | undefined => {
  const excludes = filter.rules.isEmpty ? undefined : (name: string) => filter.excludesIn(path, name, false)
  const taker = { reader: job.reader?.uid ?? 0, printer, excludes }
  const rest = job.xattrs ? undefined : lister.cursor.plainFolder(path)?.sumFiles?.(taker)
  const names = rest ?? lister.names(path)
  if (names.length > job.mostNames) return undefined
  const folders: string[] = []
  printer.isSpoilt ||= lister.cursor.isPartial(path)
  for (const name of names) {
    const entry = lister.examine(path, name)
    if (entry?.kind === "folder") folders.push(joinPath(path, name))
    if (entry?.kind === "folder" || ((entry?.kind === "file" || entry?.kind === "symlink") && !entry.inode))
      printer.add(name, entry)
    // Under -x the guards look for the mounts that were left out.
    else if (entry?.kind === "excluded" && !job.oneFileSystem) printer.counts.excluded++
    else if (entry) printer.isSpoilt = true
  }
  return folders
}

export const fingerprint = (thread: Thread, job: Job): Printed => {
  const filter = new Filter(job.rules, [])
  return closing(new Lister(thread, job, { ...job, readsIgnoreFiles: false }, filter), (lister) => {
    const prints: Array<readonly [string, Print]> = []
    const pending = job.folders.toReversed()
    let entries = 0
    while (pending.length > 0 && entries < job.budget) {
      thread.checkpoint()
      const path = pending.at(-1)!
      const printer = new Printer(job.settings, path)
      const folders = orElse(() => sumUp(lister, filter, job, path, printer), unreadableOf)
      if (!folders) break
      pending.pop()
      if ("cause" in folders) printer.isSpoilt = true
      else for (const folder of folders) pending.push(folder)
      prints.push([path, printer.print()])
      entries += 1 + printer.counts.unchanged + printer.counts.excluded
    }
    return { prints, pending: pending.reverse(), entries, root: lister.finish([]).root }
  })
}
