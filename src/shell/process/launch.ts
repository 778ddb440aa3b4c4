// Compiling a bundle takes longer than most commands run, so V8's compiled code is kept in the user's cache folder.
import { createHash } from "node:crypto"
import fs from "node:fs"
import { dirname } from "node:path"
import { Script } from "node:vm"
import { useDefaultSignals } from "./default-signals.ts"
import { findXdgFolder } from "./folders.ts"
import { refuseOldNode } from "./node-version.ts"

/** A hash of all bundles, filled in by the build and handed on to them. V8 itself checks only the length of the source. */
declare const BUILD_ID: string

const isOurs = (stats: fs.Stats): boolean => stats.uid === process.geteuid?.()

/** V8 crashes on a damaged cache. On a host nobody is there to delete it, so a digest is worth its millisecond. */
type Seal = ((code: Uint8Array) => Buffer) | undefined
const SEAL_BYTES = 32
const sha256: Seal = (code) => createHash("sha256").update(code).digest()

/** The cache is code, so one that another user could have written (`sudo -E`) is not run. */
const readCache = (path: string, seal: Seal): Buffer | undefined => {
  try {
    const fd = fs.openSync(path, "r")
    const stats = fs.fstatSync(fd)
    const cached = isOurs(stats) && (stats.mode & 0o022) === 0 ? fs.readFileSync(fd) : undefined
    fs.closeSync(fd)
    if (!cached || !seal) return cached
    const code = cached.subarray(0, -SEAL_BYTES)
    return seal(code).equals(cached.subarray(-SEAL_BYTES)) ? code : undefined
  } catch {
    return undefined
  }
}

const writeCache = (caches: string, name: string, script: Script, seal: Seal): void => {
  const folder = `${caches}/hyla`
  const temporary = `${folder}/${name}.${process.pid}`
  try {
    let existing = folder
    while (!fs.existsSync(existing)) existing = dirname(existing)
    if (!isOurs(fs.statSync(existing)) || existing.length < caches.lastIndexOf("/")) return
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    for (const old of fs.readdirSync(folder)) {
      if (/^[\da-f]{16}-/.test(old) && !old.startsWith(BUILD_ID)) fs.rmSync(`${folder}/${old}`, { force: true })
    }
    // V8 does not verify the contents, so they must be whole after a power cut.
    const code = script.createCachedData()
    fs.writeFileSync(temporary, seal ? Buffer.concat([code, seal(code)]) : code, { mode: 0o600, flush: true })
    fs.renameSync(temporary, `${folder}/${name}`)
  } catch {
    // Without a cache the next start is slower, and nothing else.
    fs.rm(temporary, () => {})
  }
}

/**
 * Runs `dist/<bundle>.cjs` and returns its exports. The cache is written at exit, to hold the functions that
 * the run compiled; runs that use different code name a different `flavour`.
 */
export const launch = <Exports>(bundle: string, flavour: string = "main"): Exports => {
  refuseOldNode()
  useDefaultSignals()
  const dist = dirname(__dirname)
  const filename = `${dist}/${bundle}.cjs`
  const caches = findXdgFolder("CACHE")
  const name = `${BUILD_ID}-${process.version}-${process.arch}-${bundle}-${flavour}`
  const seal = bundle === "serve" ? sha256 : undefined
  const cachedData = caches ? readCache(`${caches}/hyla/${name}`, seal) : undefined
  const source = `(function(module,require,__dirname,BUILD_ID){\n${fs.readFileSync(filename, "utf8")}\n})`
  const script = new Script(source, { filename, lineOffset: -1, ...(cachedData && { cachedData }) })
  if (caches && (!cachedData || script.cachedDataRejected)) {
    process.once("exit", (code) => code === 0 && writeCache(caches, name, script, seal))
  }
  const loaded = { exports: {} as Exports }
  script.runInThisContext()(loaded, require, dist, BUILD_ID)
  return loaded.exports
}
