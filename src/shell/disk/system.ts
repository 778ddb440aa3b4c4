// What the Linux disk and the portable one both get from Node.
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import type { Account } from "../../core/sync/traits.ts"
import { bytesToText } from "../../core/text/bytes.ts"
import { nativePath } from "../process/native-path.ts"
import { systemError } from "../process/system-error.ts"
import type { Disk, Folder, Stat } from "./disk.ts"
import { succeeds, UNSUPPORTED } from "./errors.ts"

type Mount = readonly [point: string, type: string]

const linuxMounts = (): ReadonlyArray<Mount> =>
  bytesToText(fs.readFileSync("/proc/self/mountinfo"))
    .trimEnd()
    .split("\n")
    .map((line) => line.split(" "))
    .map((fields) => [
      fields[4]!.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8))),
      fields[fields.indexOf("-", 6) + 1]!,
    ])

const macMounts = (): ReadonlyArray<Mount> =>
  [...execFileSync("/sbin/mount", { encoding: "utf8" }).matchAll(/ on (\/.*) \((\w+)[^(]*$/gm)].map(
    ([, point, type]) => [point!, type!],
  )

const mounts = (): ReadonlyArray<Mount> => {
  try {
    return process.platform === "linux" ? linuxMounts() : macMounts()
  } catch {
    // In a chroot without /proc, say. The disk is then taken for an ordinary one.
    return []
  }
}

/** The type of the innermost mount that holds the path; of several in one place, the last. */
const typeAt = (path: string): string =>
  mounts()
    .filter(([point]) => point === "/" || `${path}/`.startsWith(`${point}/`))
    .reduce((inner, mount) => (mount[0].length >= inner[0].length ? mount : inner), ["", ""])[1]

export const system: Pick<Disk, "realPath" | "volume" | "account"> = {
  realPath: (path) => bytesToText(fs.realpathSync.native(nativePath(path), "buffer")),
  volume: (path) => {
    const { blocks, bavail, bfree, bsize } = fs.statfsSync(nativePath(path))
    const free = (process.geteuid?.() === 0 ? bfree : bavail) * bsize
    return { type: typeAt(path), space: blocks > 0 ? { free, blockSize: bsize } : undefined }
  },
  account: (): Account => {
    const gid = process.getegid?.() ?? 0
    return {
      uid: process.geteuid?.() ?? 0,
      gid,
      groups: [gid, ...(process.getgroups?.() ?? [])],
      umask: process.umask(),
    }
  },
}

const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK } = fs.constants

export const kindOfMode = (mode: number): Stat["kind"] => {
  const type = mode & S_IFMT
  return type === S_IFREG ? "file" : type === S_IFDIR ? "folder" : type === S_IFLNK ? "symlink" : "special"
}

/** A rename that never replaces, for where the system has none. */
export const moveWithoutReplacing = (from: Folder, name: string, to: Folder, newName: string): void => {
  const isFile = from.examine(name)?.kind === "file"
  if (isFile && succeeds([...UNSUPPORTED, "EMLINK", "EACCES"], () => from.link(name, to, newName))) {
    return from.unlink(name)
  }
  // With no hard links either, a file that is created between these two calls is lost.
  if (to.examine(newName)) throw systemError("EEXIST")
  from.replace(name, to, newName)
}
