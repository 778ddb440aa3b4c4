// Each contender makes a file named after itself and then looks for others. Since no name is ever shared, the file
// of a process that was killed can be deleted without the race that breaking a single lock file has.
import fs from "node:fs"
import { hostname } from "node:os"
import { errorCode } from "../process/system-error.ts"
import { appendTo, ifThere, makeFolder } from "./files.ts"
import type { Store } from "./layout.ts"

const LOCK_NAME = /^lock\.(\d+)\.\w+\.(.*)$/
/** Far longer than any rewrite. It frees a lock of another host, or one whose process id was used again. */
const ABANDONED_AFTER_MS = 10 * 60_000

const isRunning = (pid: number): boolean => {
  try {
    process.kill(pid, 0)
    // In a container, nothing may be there to collect a detached process that has ended.
    return !/\) Z [^)]*$/.test(ifThere(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1")) ?? "")
  } catch (error) {
    return errorCode(error) !== "ESRCH"
  }
}

const isHeld = (store: Store, name: string): boolean => {
  const [, pid, host] = LOCK_NAME.exec(name)!
  const since = fs.statSync(`${store.folder}/${name}`, { throwIfNoEntry: false })?.mtimeMs ?? 0
  return Date.now() - since < ABANDONED_AFTER_MS && (host !== hostname() || isRunning(Number(pid)))
}

const lockNames = (store: Store): ReadonlyArray<string> =>
  fs.readdirSync(store.folder).filter((name) => LOCK_NAME.test(name))

export const isLocked = (store: Store): boolean => lockNames(store).some((name) => isHeld(store, name))

/** Runs the calls under the store's lock. Returns nothing, at once, if another process has it. */
export const ifUnlocked = <A>(store: Store, calls: () => A): { readonly result: A } | undefined => {
  const own = `lock.${process.pid}.${Math.random().toString(36).slice(2)}.${hostname()}`
  makeFolder(store.spools)
  appendTo(`${store.folder}/${own}`, "")
  try {
    for (const name of lockNames(store).filter((other) => other !== own)) {
      if (isHeld(store, name)) return undefined
      fs.rmSync(`${store.folder}/${name}`, { force: true })
    }
    return { result: calls() }
  } finally {
    fs.rmSync(`${store.folder}/${own}`, { force: true })
  }
}
