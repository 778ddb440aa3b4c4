// Answers the planner's questions about content.
import type { Unreadable } from "../../../core/sync/model/entry.ts"
import type { FileRef } from "../../../core/sync/reconcile/answers.ts"
import { readerOf } from "../../disk/composed.ts"
import { type Base, Cursor, earlierBase, type Reader } from "../../disk/cursor.ts"
import { closing } from "../../disk/disk.ts"
import { orElse, unreadableOf } from "./problems.ts"
import { chunksOf, digestOf, haveSameBytes, withFile } from "./reading.ts"
import type { Thread } from "./thread.ts"

interface Files {
  readonly base: Base
  readonly files: ReadonlyArray<FileRef>
}

export const digest = (thread: Thread, { base, files }: Files): ReadonlyArray<string | Unreadable> => {
  const readers = new Map<string | undefined, Reader>()
  const digestOfFile = ({ path, size, earlier }: FileRef): string => {
    if (!readers.has(earlier)) readers.set(earlier, readerOf(thread.disk, earlierBase(base, earlier)))
    return withFile(readers.get(earlier)!, path, (file) => digestOf(chunksOf(thread, file, [0, size])))
  }
  try {
    return files.map((file) => orElse(() => digestOfFile(file), unreadableOf))
  } finally {
    for (const reader of readers.values()) reader.close()
  }
}

export const compare = (thread: Thread, job: Files & { readonly source: Base }): ReadonlyArray<boolean | Unreadable> =>
  closing(readerOf(thread.disk, job.source), (source) =>
    closing(new Cursor(thread.disk, job.base), (destination) =>
      job.files.map(({ path, size }) =>
        orElse(
          () => withFile(source, path, (a) => withFile(destination, path, (b) => haveSameBytes(thread, a, b, size))),
          unreadableOf,
        ),
      ),
    ),
  )
