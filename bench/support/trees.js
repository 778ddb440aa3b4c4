import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { randomFillSync } from "node:crypto"
import fs from "node:fs"
import { fileURLToPath } from "node:url"

export const HYLA = fileURLToPath(new URL("../../dist/bin/hyla.cjs", import.meta.url))
const LINUX_ARCHIVE = "/usr/src/linux-source-6.1.tar.xz"

export const removeTree = (...paths) => execFileSync("rm", ["-rf", ...paths])
export const flush = (path) => execFileSync("sync", ["-f", path])

/** Frees a tree's bytes, but not its inodes: after a mass deletion, ext4 is slow to make files for up to five minutes. */
export const hollow = (path) =>
  execFileSync("find", [path, "-type", "f", "-size", "+0", "-exec", "truncate", "-s", "0", "{}", "+"])

/** Makes way for a new copy at `path`. */
export const clear = (home, path) => {
  if (fs.existsSync(path)) {
    hollow(path)
    fs.renameSync(path, `${fs.mkdtempSync(`${path}-`)}/aside`)
  }
  flush(home)
}

/** `count` files of up to `mostBytes`, a hundred to a folder. */
export const makeTree = (path, count, mostBytes) => {
  const bytes = randomFillSync(Buffer.alloc(mostBytes))
  for (let at = 0; at < count; at++) {
    const folder = `${path}/part-${Math.floor(at / 10_000)}/folder-${Math.floor(at / 100)}`
    if (at % 100 === 0) fs.mkdirSync(folder, { recursive: true })
    fs.writeFileSync(`${folder}/file-${at}.txt`, bytes.subarray(0, (at * 7919) % (mostBytes + 1)))
  }
  return path
}

export const makeFile = (path, mebibytes) => {
  const chunk = Buffer.alloc(1 << 20)
  for (let at = 0; at < mebibytes; at++) fs.appendFileSync(path, randomFillSync(chunk))
  return path
}

/** The Linux source, which is not to be changed: HYLA_BENCH_TREE, or Debian's archive. A quick run gets a stand-in. */
export const sourceTree = (home, quick) => {
  if (quick) return { title: "3,000 files", path: makeTree(`${home}/tree`, 3000, 20_000) }
  if (!process.env.HYLA_BENCH_TREE) execFileSync("tar", ["-C", home, "-xf", LINUX_ARCHIVE])
  return { title: "Linux tree", path: process.env.HYLA_BENCH_TREE ?? `${home}/linux-source-6.1` }
}

/** By rsync's judgement: of bytes too, unless `quickly`. */
export const assertEqualTrees = (source, destination, quickly = false) =>
  assert.equal(
    execFileSync("rsync", [quickly ? "-aniH" : "-anciH", "--delete", `${source}/`, destination], { encoding: "utf8" }),
    "",
  )
