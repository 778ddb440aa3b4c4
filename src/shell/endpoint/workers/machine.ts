import fs from "node:fs"
import { availableParallelism, hostname } from "node:os"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { realDisk } from "../../disk/real-disk.ts"
import { findXdgFolder } from "../../process/folders.ts"
import { orElse } from "../operations/problems.ts"
import { makePool, type Pool } from "./pool.ts"
import { WORKER_BUNDLE } from "./worker-thread.ts"

/** What the local endpoints of one process share. */
export interface Machine {
  readonly pool: Pool
  /** Tells this machine from any other. */
  readonly id: string
  /** hyla's own, under `$XDG_STATE_HOME` and `$XDG_CACHE_HOME`. A user without a home folder has neither. */
  readonly stateFolder: string | undefined
  readonly cacheFolder: string | undefined
  /** Where `hyla install` puts Node. */
  readonly runtimeFolder: string | undefined
}

/** Beyond this many threads, they mostly wait for each other in the file system. */
const MOST_THREADS = 8
/** Threads that wait for a slow disk need no core, but each takes 10 MB. */
const MOST_WAITING = 12

/** Node and the lock hold about 32 descriptors, and each thread up to 24. */
const affordableThreads = (): number => {
  const limits = orElse(
    () => fs.readFileSync("/proc/self/limits", "latin1"),
    () => "",
  )
  const limit = Number(/^Max open files +(\d+)/m.exec(limits)?.[1] ?? Infinity)
  return Math.max(Math.floor((limit - 32) / 24), 1)
}

const ownFolder = (base: string | undefined): string | undefined => base && `${base}/hyla`

/** The machine that this runs on. It is built into a bundle that stands beside the worker's. */
export const thisMachine = (
  threads: number | undefined,
  whileBusy?: () => void,
): Effect.Effect<Machine, never, Scope> =>
  Effect.map(
    Effect.suspend(() => {
      const affordable = affordableThreads()
      return makePool({
        disk: realDisk(__dirname),
        size: Math.min(threads ?? Math.min(availableParallelism(), MOST_THREADS), affordable),
        mostWaiting: Math.min(threads ?? MOST_WAITING, affordable),
        workerScript: `${__dirname}/${WORKER_BUNDLE}`,
        whileBusy,
      })
    }),
    (pool) => ({
      pool,
      id: orElse(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim(), hostname),
      stateFolder: ownFolder(findXdgFolder("STATE")),
      cacheFolder: ownFolder(findXdgFolder("CACHE")),
      runtimeFolder: findXdgFolder("DATA")?.concat("/hyla-runtime"),
    }),
  )
