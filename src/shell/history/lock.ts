// Each contender makes a file named after itself and then looks for others. Since no name is ever shared, the file
// of a process that was killed can be deleted without the race that breaking a single lock file has.
import fs from "node:fs"
import { hostname } from "node:os"
import { errorCode } from "../process/system-error.ts"
import { appendTo, makeFolder } from "./files.ts"
import type { Store } from "./layout.ts"
import { hasRunFor, startOf } from "./process-start.ts"

/** `lock.PID.START.RANDOM.HOST` */
const LOCK_NAME = /^lock\.(\d+)\.(\d*)\.\w+\.(.*)$/
/** For a lock whose holder cannot be told for certain. It is far longer than any rewrite. */
const ABANDONED_AFTER_MS = 10 * 60_000

const exists = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errorCode(error) !== "ESRCH"
  }
}

const isHeld = (folder: string, name: string): boolean => {
  const [, pid, start, host] = LOCK_NAME.exec(name)!
  const isHere = host === hostname()
  if (isHere && !exists(Number(pid))) return false
  // A holder that was suspended keeps the lock however long that lasts.
  const actualStart = isHere && start ? startOf(Number(pid)) : undefined
  if (actualStart !== undefined) return actualStart === start
  const age = Date.now() - (fs.statSync(`${folder}/${name}`, { throwIfNoEntry: false })?.mtimeMs ?? 0)
  return age < ABANDONED_AFTER_MS || (isHere && hasRunFor(Number(pid), age))
}

const lockNames = (folder: string): ReadonlyArray<string> =>
  fs.readdirSync(folder).filter((name) => LOCK_NAME.test(name))

export const isLocked = ({ folder }: Store): boolean => lockNames(folder).some((name) => isHeld(folder, name))

/** Gives what releases the folder's lock. Nothing, at once, if another process has it. */
export const tryLock = (folder: string): (() => void) | undefined => {
  const own = `lock.${process.pid}.${startOf(process.pid) ?? ""}.${Math.random().toString(36).slice(2)}.${hostname()}`
  const remove = (name: string): void => fs.rmSync(`${folder}/${name}`, { force: true })
  appendTo(`${folder}/${own}`, "")
  let isOurs = false
  try {
    for (const name of lockNames(folder).filter((other) => other !== own)) {
      if (isHeld(folder, name)) return undefined
      remove(name)
    }
    isOurs = true
    return () => remove(own)
  } finally {
    if (!isOurs) remove(own)
  }
}

/** Runs the calls under the store's lock. Returns nothing, at once, if another process has it. */
export const ifUnlocked = <A>(store: Store, calls: () => A): { readonly result: A } | undefined => {
  makeFolder(store.spools)
  const release = tryLock(store.folder)
  try {
    return release && { result: calls() }
  } finally {
    release?.()
  }
}
