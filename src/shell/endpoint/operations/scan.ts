// Lists folders of one side, whole.
import { Filter } from "../../../core/sync/filter/filter.ts"
import { closing } from "../../disk/disk.ts"
import type { Scanned, ScanRequest } from "../interface/messages.ts"
import type { ScanRoot } from "../interface/shortcuts.ts"
import { Lister } from "./lister.ts"
import { unreadableOf } from "./problems.ts"
import type { Thread } from "./thread.ts"

/** A job is kept short, so that others can share the work and a signal is soon heard. */
export interface ScanLimits {
  /** It starts on no further folder once it has seen this many entries. */
  readonly budget: number
  /** It ends rather than start on a folder of more names. */
  readonly mostNames: number
}

export const scan = (thread: Thread, job: ScanRequest & ScanRoot & ScanLimits): Scanned =>
  closing(
    new Lister(
      thread,
      job,
      job,
      new Filter(job.rules, job.ignoreFiles, job.mergeFiles, job.readsOnly ? () => false : undefined),
    ),
    (lister) => {
      for (const [path, names] of job.only ?? []) lister.restrict(path, names)
      const through = new Map(job.through)
      const pending = job.folders.toReversed()
      while (pending.length > 0 && lister.shard.size < job.budget) {
        const path = pending.pop()!
        try {
          const wanted = through.get(path)
          const names = wanted ?? lister.names(path)
          if (names.length > job.mostNames) return lister.finish([path, ...pending.reverse()])
          lister.obeyRuleFiles(path)
          const folders = wanted
            ? lister.listFolders(path, wanted)
            : lister.list(path, names, (name) => lister.examine(path, name))
          if (job.descend) for (const folder of folders) pending.push(folder)
        } catch (error) {
          lister.shard.cannotList(path, unreadableOf(error).cause)
        }
      }
      return lister.finish(pending.reverse())
    },
  )
