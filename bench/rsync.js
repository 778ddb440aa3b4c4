// `hyla rsync`, and the options whose cost is promised.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { assertEqualTrees, clear, flush, HYLA, makeFile, removeTree, sourceTree } from "./support/trees.js"

const MEBIBYTES_A_SECOND = 4

export function* rsyncWorkloads(home, { quick, wanted }) {
  const { title, path } = sourceTree(home, quick)
  const command = (label, ...argv) => ({ label, argv, env: { HOME: home, PATH: process.env.PATH } })
  const hyla = (...args) => command(`hyla ${args[0]}`, process.execPath, HYLA, ...args)
  const both = (args, before) => ({
    ours: { ...hyla("rsync", "--no-fsync", ...args), before },
    baseline: { ...command("rsync", "rsync", ...args), before },
  })
  const target = (ratio) => (quick ? undefined : ratio)
  const [mirror, snapshot, list] = ["mirror", "snapshot", "list"].map((name) => `${home}/${name}`)
  let snapshots = 0
  const workloads = [
    {
      name: `${title}, hyla rsync -a, nothing to do`,
      ours: hyla("rsync", "-a", `${path}/`, mirror),
      baseline: hyla("sync", "apply", `${path}/`, mirror),
      target: target(1.05),
      check: () => assertEqualTrees(path, mirror),
    },
    {
      name: `${title}, --files-from with 100 names`,
      ours: hyla("rsync", "-a", `--files-from=${list}`, path, mirror),
      baseline: hyla("rsync", "-a", `${path}/`, mirror),
      check: () => assertEqualTrees(path, mirror),
    },
    // Last, since files with several links are slower to scan.
    {
      name: `${title}, a new --link-dest copy`,
      // The old ones are set aside, since emptying their files would empty the mirror's.
      ...both(["-a", `--link-dest=${mirror}`, `${path}/`, snapshot], () => {
        if (fs.existsSync(snapshot)) fs.renameSync(snapshot, `${snapshot}-${snapshots++}`)
        flush(home)
      }),
      target: target(1),
      check: () => assert.equal(execFileSync("find", [snapshot, "-type", "f", "-links", "1"]).length, 0),
    },
  ].filter(({ name }) => wanted(name))
  if (workloads.length > 0) {
    execFileSync("cp", ["-a", path, mirror])
    const files = execFileSync("find", [".", "-type", "f"], { cwd: path, encoding: "utf8", maxBuffer: 1 << 28 })
      .trim()
      .split("\n")
    fs.writeFileSync(
      list,
      Array.from({ length: 100 }, (_, at) => files[Math.floor((at * files.length) / 100)]).join("\n"),
    )
    flush(home)
    yield* workloads
    clear(home, mirror)
  }

  const seconds = quick ? 1 : 8
  const name = `--bwlimit, ${seconds} s of bytes`
  if (!wanted(name)) return
  const [from, to] = [`${home}/paced`, `${home}/paced-copy`]
  makeFile(from, seconds * MEBIBYTES_A_SECOND)
  yield {
    name,
    ours: { ...hyla("rsync", `--bwlimit=${MEBIBYTES_A_SECOND}M`, from, to), before: () => removeTree(to) },
    baseline: command("sleep", "sleep", String(seconds)),
    target: target(1.1),
    check: () => execFileSync("cmp", [from, to]),
  }
}
