// "Bytes first": a system call that hyla can do without fails every time, with any errno, on the real disk.
import fs from "node:fs"
import { createRequire } from "node:module"
import { constants } from "node:os"
import { describe, expect, it } from "vitest"
import { linuxDisk } from "../../../../src/shell/disk/linux/disk.ts"
import { systemError } from "../../../../src/shell/process/system-error.ts"
import { watched } from "../../../support/disks/watched.ts"
import { inProcess, MIRROR } from "../../../support/in-process.ts"
import { failures } from "../../../support/on-pairs.ts"
import { isRoot, scratch } from "../../../support/sandbox.ts"
import { OLDER } from "../../../support/sync-box.ts"
import { file, folder, symlink, writeTree } from "../../../support/tree.ts"

const koffi = process.platform === "linux" ? createRequire(import.meta.url)("koffi") : undefined

/** The C library's functions for each thing that can be refused. Node itself calls `ftruncate`. */
const CALLS = {
  "an owner": ["fchownat"],
  "a mode": ["chmod", "fchmod"],
  "a time": ["futimens", "utimensat"],
  "a hard link": ["linkat"],
  "a clone": ["ioctl"],
  "a copy in the kernel": ["copy_file_range"],
  "finding holes": ["lseek"],
  "a rename that cannot replace": ["renameat2"],
  "writing behind": ["sync_file_range"],
  "ending a file in a hole": ["ftruncate"],
}

/** The Linux disk, on which those functions fail with `refusal.code`. With a `type`, it goes by that, and is tried. */
const refusing = (functions, type) => {
  const refusal = { code: "", count: 0 }
  let wasRefused = false
  const library = koffi.load("libc.so.6")
  const func = (name, ...prototype) => {
    const call = library.func(name, ...prototype)
    return (...args) => {
      wasRefused = functions.includes(name)
      return wasRefused ? (refusal.count++, -1) : call(...args)
    }
  }
  const errno = () => (wasRefused ? constants.errno[refusal.code] : koffi.errno())
  const disk = watched(linuxDisk({ load: () => ({ func }), errno, address: koffi.address }), ({ method }, proceed) => {
    if (method === "truncate" && functions.includes("ftruncate")) throw (refusal.count++, systemError(refusal.code))
    // Nothing here cuts the power, and flushes would take most of the time.
    if (method.startsWith("flush")) return undefined
    return method === "volume" && type ? { ...proceed(), type } : proceed()
  })
  return { disk, refusal }
}

const SOURCE = {
  added: file("added", { mode: 0o755, ...(isRoot && { uid: 7 }) }),
  first: file("linked", { link: 1 }),
  fresh: folder({ moved: file("on the move") }),
  pointer: symlink("added"),
  replaced: file("the new version"),
  second: file("", { link: 1 }),
}
const DESTINATION = { extra: file("extra"), origin: file("on the move", OLDER), replaced: file("old", OLDER) }
const FILES = ["added", "first", "fresh/moved", "holes", "replaced", "second"]

const expectArrival = async (place, disk, holeBytes) => {
  const [source, destination] = [`${place}/../source`, writeTree(`${place}/destination`, DESTINATION)]
  fs.truncateSync(`${source}/holes`, holeBytes)
  const apply = () => inProcess(`${place}/state`, disk).apply(source, destination, MIRROR, { fsync: true })
  const first = await apply()
  expect(failures(first)).toEqual([])
  expect(first.notices.length, first.notices.join("\n")).toBeLessThanOrEqual(1)
  const differing = FILES.filter(
    (path) => !fs.readFileSync(`${source}/${path}`).equals(fs.readFileSync(`${destination}/${path}`)),
  )
  expect([differing, fs.readlinkSync(`${destination}/pointer`)]).toEqual([[], "added"])

  const inodes = () => FILES.map((path) => fs.statSync(`${destination}/${path}`).ino)
  const before = inodes()
  const second = await apply()
  expect([failures(second), second.plan.actions.filter(({ action }) => action === "copy")]).toEqual([[], []])
  expect(inodes()).toEqual(before)
}

describe.skipIf(!koffi).each([
  ["a known disk", undefined, Object.keys(constants.errno)],
  ["a disk that is tried", "fuse.other", ["EPERM", "EIO", "ENOSYS", "ENOENT", "ENOSPC"]],
])("on %s", (_, type, codes) => {
  it.each(Object.keys(CALLS).filter((what) => isRoot || what !== "an owner"))(
    "whichever errno refuses %s, all files arrive with one notice at most, and the next run copies nothing",
    async (what) => {
      const root = scratch()
      writeTree(`${root}/source`, { ...SOURCE, holes: file("start") })
      const { disk, refusal } = refusing(CALLS[what], type)
      for (refusal.code of codes) {
        // Only a file of over 4 MB is written behind.
        await expectArrival(`${root}/case`, disk, what === "writing behind" ? 5 << 20 : 20_000).catch((error) =>
          Promise.reject(Object.assign(error, { message: `${refusal.code}: ${error.message}` })),
        )
        fs.rmSync(`${root}/case`, { recursive: true })
      }
      expect(refusal.count).toBeGreaterThanOrEqual(codes.length)
    },
  )
})

it.skipIf(!koffi)("a refused chmod that would have made a file more private is a failure", async () => {
  const root = writeTree(scratch(), { a: folder({ key: file("k", { mode: 0o600 }) }), b: folder({ key: file("k") }) })
  const { disk, refusal } = refusing(CALLS["a mode"])
  refusal.code = "EPERM"
  const report = await inProcess(`${root}/state`, disk).apply(`${root}/a`, `${root}/b`)
  expect(failures(report)).toEqual([{ result: "failed", error: expect.stringContaining("less private") }])
})
