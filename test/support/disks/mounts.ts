// Real file systems, which are unmounted when the test ends. All of this needs root.
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { onTestFinished } from "vitest"
import { findProgram, lacks } from "../programs.ts"
import { isRoot } from "../sandbox.ts"

const run = (program, ...args) => execFileSync(findProgram(program), args, { encoding: "utf8", stdio: "pipe" }).trim()

export const cannotMount = (...programs) => !isRoot || lacks("losetup", ...programs)

const mounted = (point, program, ...args) => {
  fs.mkdirSync(point, { recursive: true })
  run(program, ...args, point)
  onTestFinished(() => void run("umount", "--lazy", point))
  return point
}

export const mountMemory = (point, size = "64m") =>
  mounted(point, "mount", "-t", "tmpfs", "-o", `size=${size}`, "tmpfs")
export const mountRamfs = (point) => mounted(point, "mount", "-t", "ramfs", "ramfs")
export const mountAgain = (folder, point) => mounted(point, "mount", "--bind", folder)

/** A new file system of that type, on a loop device. */
export const mountImage = (point, type, ...options) => {
  const image = `${point}.image`
  fs.writeFileSync(image, "")
  fs.truncateSync(image, (type === "xfs" ? 320 : 32) << 20)
  run(`mkfs.${type}`, ...options, image)
  const device = run("losetup", "--find", "--show", image)
  onTestFinished(() => void run("losetup", "--detach", device))
  return mounted(point, type === "exfat" ? "mount.exfat-fuse" : "mount", device)
}
