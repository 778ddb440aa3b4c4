import type { BigIntStats } from "node:fs"
import { SECOND, type Time } from "../../../core/sync/model/time.ts"
import type { Stat } from "../disk.ts"
import { kindOfMode } from "../system.ts"

const NANOS = BigInt(SECOND)

const timeOf = (nanoseconds: bigint): Time => {
  const nanos = ((nanoseconds % NANOS) + NANOS) % NANOS
  return [Number((nanoseconds - nanos) / NANOS), Number(nanos)]
}

export const statOf = (stats: BigIntStats, readTarget: () => string): Stat => {
  const kind = kindOfMode(Number(stats.mode))
  const common = {
    mode: Number(stats.mode) & 0o7777,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    time: timeOf(stats.mtimeNs),
    inode: kind === "folder" || stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : undefined,
    device: Number(stats.dev),
    changed: Number(stats.ctimeNs) / 1e6,
  }
  if (kind === "file") return { kind, ...common, size: Number(stats.size), allocated: Number(stats.blocks) * 512 }
  if (kind === "folder") return { kind, ...common, size: Number(stats.size) }
  return kind === "symlink" ? { kind, ...common, target: readTarget() } : { kind, ...common }
}

/**
 * A time as `utimes` needs it. It keeps whole microseconds, so the aim is at the middle of one, clear of rounding
 * into the next second. It is a string, because Node takes a negative number for the present.
 */
export const utimeOf = ([seconds, nanos]: Time): string =>
  String(seconds + (nanos === 0 ? 0 : Math.min(Math.floor(nanos / 1000) + 0.5, 999_999.2) / 1e6))
