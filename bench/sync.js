// The speed targets of a sync on one machine.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { assertEqualTrees, clear, flush, HYLA, makeFile, makeTree, removeTree, sourceTree } from "./support/trees.js"

const changedNothing = (printed) => assert.match(printed, /nothing changed; [\d,]+ unchanged\./)

const commandsIn = (home) => {
  const env = { HOME: home, PATH: process.env.PATH }
  const command = (label, ...argv) => ({ label, argv, env })
  return {
    command,
    hyla: (from, to, ...flags) => command("hyla", process.execPath, HYLA, "sync", "apply", ...flags, `${from}/`, to),
    rsync: (from, to, ...flags) => command(`rsync ${flags.join(" ")}`, "rsync", ...flags, `${from}/`, to),
    thenFlushed: ({ label, argv }) => command(`${label}, sync -f`, "sh", "-c", '"$@" && sync -f "$0"', home, ...argv),
  }
}

function* firstCopies(home, { title, path }, quick) {
  const { command, hyla, rsync, thenFlushed } = commandsIn(home)
  const copy = `${home}/copy`
  const anew = (each) => ({ ...each, before: () => clear(home, copy) })
  const check = () => assertEqualTrees(path, copy)
  const rclone = command("rclone copy", "rclone", "copy", "--links", "--metadata", "--config", "", path, copy)
  yield {
    name: `${title}, first copy, --no-fsync`,
    ours: anew(hyla(path, copy, "--no-fsync")),
    baseline: anew(rsync(path, copy, "-a")),
    target: 0.75,
    peers: [
      { ...anew(command("cp -a", "cp", "-a", path, copy)), target: 1 },
      { ...anew(hyla(path, copy, "--no-fsync", "--no-undo")), label: "hyla --no-undo", target: 1.1 },
      ...(quick ? [] : [anew(rclone)]),
    ],
    check,
  }
  yield {
    name: `${title}, first copy, flushed`,
    ours: anew(hyla(path, copy)),
    baseline: anew(thenFlushed(rsync(path, copy, "-a"))),
    target: 0.85,
    check,
  }
  clear(home, copy)
}

function* laterRuns(home, { title, path }, wanted) {
  const { hyla, rsync, thenFlushed } = commandsIn(home)
  const copy = `${home}/mirror`
  const idle = (suffix, target, ours, theirs) => ({
    name: `${title}, nothing to do${suffix}`,
    ours: hyla(path, copy, ...ours),
    baseline: rsync(path, copy, ...theirs),
    target,
    check: changedNothing,
  })
  const files = execFileSync("find", [".", "-type", "f", "-size", "+0"], {
    cwd: path,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  })
  const changed = files.split("\n").filter((name, index) => name && index % 100 === 0)
  // The copy is set back, so that the source stays as it is.
  const setBack = () => {
    for (const name of changed) {
      fs.writeFileSync(`${copy}/${name}`, "?", { flag: "r+" })
      fs.utimesSync(`${copy}/${name}`, 1e9, 1e9)
    }
    flush(home)
  }
  const workloads = [
    idle("", 1, [], ["-a"]),
    idle(", --delete", 0.75, ["--delete"], ["-a", "--delete"]),
    idle(", --checksum", 1, ["-c"], ["-ac"]),
    {
      name: `${title}, 1% changed`,
      ours: { ...hyla(path, copy), before: setBack },
      baseline: { ...thenFlushed(rsync(path, copy, "-a")), before: setBack },
      target: 1,
      check: () => assertEqualTrees(path, copy),
    },
  ].filter(({ name }) => wanted(name))
  if (workloads.length === 0) return
  execFileSync("cp", ["-a", path, copy])
  flush(home)
  yield* workloads
  clear(home, copy)
}

function* extremes(home, quick, wanted) {
  const { command, hyla } = commandsIn(home)
  const mirrored = (name, count, mostBytes) => {
    execFileSync("cp", ["-a", makeTree(`${home}/${name}`, count, mostBytes), `${home}/${name}-copy`])
    flush(home)
    return hyla(`${home}/${name}`, `${home}/${name}-copy`)
  }
  const ten = mirrored("ten", 10, 1000)
  const node = command("node -e 0", process.execPath, "-e", "0")
  yield { name: "ten files, nothing to do", ours: ten, baseline: node, target: 3.5, check: changedNothing }

  const large = `one file of ${quick ? "128 MB" : "1 GB"}, --no-fsync`
  if (wanted(large)) {
    const [from, to] = [`${home}/large`, `${home}/large-copy`]
    fs.mkdirSync(from)
    makeFile(`${from}/file`, quick ? 128 : 1024)
    const before = () => (removeTree(to), flush(home))
    const cp = command("our start-up, then cp", "sh", "-c", '"$@" && cp -r "$0" "$0-copy"', from, ...ten.argv)
    const check = () => execFileSync("cmp", [`${from}/file`, `${to}/file`])
    yield {
      name: large,
      ours: { ...hyla(from, to, "--no-fsync"), before },
      baseline: { ...cp, before },
      target: quick ? undefined : 1.15,
      check,
    }
    removeTree(from, to)
  }

  const many = "1,000,000 entries a side, nothing to do"
  if (quick || !wanted(many)) return
  const baseline = { ...mirrored("fewer", 100_000, 0), label: "the same, 100,000" }
  yield {
    name: many,
    ours: mirrored("many", 1_000_000, 0),
    baseline,
    target: 11,
    mostMegabytes: 500,
    check: changedNothing,
  }
}

/** The targets are for the Linux tree. On a small one, start-up is most of the time. */
const withoutTargets = ({ peers = [], ...workload }) => ({
  ...workload,
  target: undefined,
  peers: peers.map((peer) => ({ ...peer, target: undefined })),
})

export function* syncWorkloads(home, { quick, wanted }) {
  const tree = sourceTree(home, quick)
  for (const suite of [laterRuns(home, tree, wanted), firstCopies(home, tree, quick)]) {
    for (const workload of suite) yield quick ? withoutTargets(workload) : workload
  }
  yield* extremes(home, quick, wanted)
}
