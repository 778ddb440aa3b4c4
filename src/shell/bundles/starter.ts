// The first thing that Node runs on a host without hyla. It comes with every connection, so it is kept small. It checks
// the server in the cache, asks for each file that is missing or not as it should be, and then runs it.
import { createHash } from "node:crypto"
import fs from "node:fs"
import { tmpdir } from "node:os"
import { dirname } from "node:path"
import { inflateRawSync } from "node:zlib"
import { findXdgFolder } from "../process/folders.ts"
import { KOFFI, LAUNCHER, type Manifest, PLATFORM } from "../transport/host/manifest.ts"

/** The client puts it before this code. */
declare const MANIFEST: Manifest

const uid = process.geteuid!()
const say = (words: string): number => fs.writeSync(1, `\nhyla says: ${words}\n`)
const digestOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex")

/** Not through a stream, which would read on into what is meant for the server. */
const take = (length: number): Buffer => {
  const bytes = Buffer.alloc(length)
  for (let [at, added] = [0, 0]; at < length; at += added) {
    added = fs.readSync(0, bytes, at, length - at, null)
    if (added === 0) throw new Error("the connection ended")
  }
  return bytes
}

/** Makes sure of a folder that only this account can enter. */
const claim = (folder: string): void => {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  const stats = fs.lstatSync(folder)
  if (!stats.isDirectory() || stats.uid !== uid) throw new Error(`${folder} is not a folder of yours`)
  if ((stats.mode & 0o777) !== 0o700) fs.chmodSync(folder, 0o700)
  if (fs.statSync(folder).mode & 0o077) throw new Error(`${folder} cannot be made private`)
}

const isSound = (path: string, digest: string): boolean => {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false })
  return (
    stats?.isFile() === true &&
    stats.uid === uid &&
    (stats.mode & 0o022) === 0 &&
    digestOf(fs.readFileSync(path)) === digest
  )
}

const { id, koffi } = MANIFEST
const files = { ...MANIFEST.files, ...(koffi?.platform === PLATFORM && { [KOFFI]: koffi.digest }) }

const ROOM = 8 << 20

/** A disk that is mounted `noexec` would run the server, but not koffi. */
const checkRunsPrograms = (folder: string): void => {
  const probe = `${folder}/probe`
  if (!fs.existsSync(probe)) fs.writeFileSync(probe, "", { mode: 0o700 })
  fs.accessSync(probe, fs.constants.X_OK)
}

/** The server's folder below a cache folder, and the files that it lacks. */
const inspect = (isChoosy: boolean, caches: string, ...above: string[]): readonly [string, string[]] => {
  const folder = `${caches}/hyla/server-${id}`
  for (const each of [...above, dirname(folder), folder, `${folder}/bin`]) claim(each)
  const lacking = Object.keys(files).filter((name) => !isSound(`${folder}/${name}`, files[name as keyof typeof files]!))
  if (lacking.length > 0) {
    fs.accessSync(folder, fs.constants.W_OK)
    const { blocks, bavail, bsize } = fs.statfsSync(folder)
    if (blocks > 0 && bavail * bsize < ROOM) throw new Error(`${caches} is on a full disk`)
  }
  if (isChoosy && KOFFI in files) checkRunsPrograms(folder)
  process.env.XDG_CACHE_HOME = caches
  return [folder, lacking]
}

/** The home folder may be read-only, full or `noexec`. */
const findPlace = (): ReturnType<typeof inspect> => {
  const spare = `${tmpdir()}/hyla-${uid}`
  let failure: unknown
  for (const isChoosy of [true, false]) {
    for (const [caches, ...above] of [[findXdgFolder("CACHE") ?? "/dev/null"], [spare, spare]]) {
      try {
        return inspect(isChoosy, caches!, ...above)
      } catch (error) {
        failure = error
      }
    }
  }
  throw failure
}

/** Each file gets its name in one step, so two first runs at once only do the same work twice. */
const receive = (folder: string, names: ReadonlyArray<string>): void => {
  say(`send ${names.join(",")} ${folder}`)
  for (const name of names) {
    const bytes = inflateRawSync(take(take(4).readUInt32LE()))
    if (digestOf(bytes) !== files[name as keyof typeof files]) throw new Error(`${name} did not arrive as it was sent`)
    const temporary = `${folder}/${process.pid}.tmp`
    fs.rmSync(temporary, { force: true })
    fs.writeFileSync(temporary, bytes, { mode: 0o600, flag: "wx" })
    fs.renameSync(temporary, `${folder}/${name}`)
  }
  for (const other of fs.readdirSync(dirname(folder))) {
    if (other.startsWith("server-") && other !== `server-${id}`)
      fs.rmSync(`${dirname(folder)}/${other}`, { recursive: true, force: true })
  }
}

const prepare = (): string => {
  try {
    const [folder, lacking] = findPlace()
    if (lacking.length > 0) receive(folder, lacking)
    return folder
  } catch (error) {
    say(`failed ${(error as Error).message}`)
    return process.exit(1)
  }
}

const folder = prepare()
const runtime = dirname(process.execPath)
process.env.HYLA_KOFFI = `${!(KOFFI in files) && runtime.endsWith("/hyla-runtime") ? runtime : folder}/${KOFFI}`
if (!(KOFFI in files)) fs.rmSync(`${folder}/${KOFFI}`, { force: true })
process.argv = [process.execPath, `${folder}/${LAUNCHER}`, "serve"]
say("ready")
require(`${folder}/${LAUNCHER}`)
