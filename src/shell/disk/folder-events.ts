import type { SourceEvent } from "../../core/sync/watch/events.ts"

/** Tells of changes below one root. */
export interface FolderEvents {
  /** Starts to watch a folder, by its path from the root. Throws if the system has no watch left. */
  add(folder: string): void
  close(): void
  /** Whether it would tell of events that it has lost. */
  readonly isReliable: boolean
}

export type OnEvents = (events: ReadonlyArray<SourceEvent>) => void

/** A folder that has gone or cannot be read needs no watch: the scan that follows finds that out too. */
export const UNWATCHABLE: ReadonlyArray<string> = ["ENOENT", "ENOTDIR", "EACCES", "ELOOP", "EPERM", "ENAMETOOLONG"]
