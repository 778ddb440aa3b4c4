// The speed targets of a sync on one machine.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { setTimeout } from "node:timers/promises"
import { mountSlowly } from "./support/slow-mount.js"
import { assertEqualTrees, clear, flush, HYLA, makeFile, makeTree, removeTree, sourceTree } from "./support/trees.js"

const EXCLUDES = "*.o *.ko .git/ node_modules/ *~ *.sw? /build/** *cache* tmp/*.log .DS_Store"
  .split(" ")
  .map((pattern) => `--exclude=${pattern}`)

const changedNothing = (printed) => assert.match(printed, /nothing changed; (\d+ excluded, )?[\d,]+ unchanged\./)

const commandsIn = (home) => {
  const env = { HOME: home, PATH: process.env.PATH }
  const command = (label, ...argv) => ({ label, argv, env })
  return {
    command,
    hyla: (from, to, ...flags) => command("hyla", process.execPath, HYLA, "sync", "apply", ...flags, `${from}/`, to),
    rsync: (from, to, ...flags) =>
      command(`rsync ${flags.join(" ").replace(/ --exclude.*/, " …")}`, "rsync", ...flags, `${from}/`, to),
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
    target: 0.65,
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
    idle("", 0.75, [], ["-a"]),
    idle(", --delete", 0.6, ["--delete"], ["-a", "--delete"]),
    idle(", ten excludes", 0.9, EXCLUDES, ["-a", ...EXCLUDES]),
    idle(", --checksum", 0.9, ["-c"], ["-ac"]),
    {
      name: `${title}, 1% changed`,
      ours: { ...hyla(path, copy), before: setBack },
      baseline: { ...thenFlushed(rsync(path, copy, "-a")), before: setBack },
      target: 0.9,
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
  yield { name: "ten files, nothing to do", ours: ten, baseline: node, target: 3, check: changedNothing }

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
}

function* onSlowMount(home, wanted) {
  const name = "5,000 files, nothing to do, DEST takes 2 ms a call"
  if (!wanted(name)) return
  const { hyla, rsync } = commandsIn(home)
  const [source, point] = [makeTree(`${home}/near`, 5000, 100), `${home}/slow`]
  fs.mkdirSync(`${home}/behind`)
  execFileSync("cp", ["-a", source, `${home}/behind/far`])
  const unmount = mountSlowly(`${home}/behind`, point)
  const before = () => setTimeout(1100)
  yield {
    name,
    ours: { ...hyla(source, `${point}/far`), before },
    baseline: { ...rsync(source, `${point}/far`, "-a"), before },
    target: 0.35,
    check: changedNothing,
  }
  unmount()
}

function* millions(home, wanted) {
  const names = ["nothing to do", "first copy", "undo of a first copy", "folded plan"].map(
    (work) => `1,000,000 entries, ${work}`,
  )
  if (!names.some(wanted)) return
  const { command, hyla } = commandsIn(home)
  const [many, fewer] = [makeTree(`${home}/many`, 1_000_000, 0), makeTree(`${home}/fewer`, 100_000, 0)]
  const run = ({ argv, env }) => void execFileSync(argv[0], argv.slice(1), { env })
  /** The same work on both trees. With `needsCopy`, a copy is made first unless the row before has left one. */
  const onBoth = (commandFor, needsCopy) => {
    const on = (tree) => {
      const copy = `${tree}-copy`
      const before = () => needsCopy && !fs.existsSync(copy) && run(hyla(tree, copy))
      return { ...commandFor(tree, copy), before }
    }
    return { ours: on(many), baseline: { ...on(fewer), label: "the same, 100,000" } }
  }
  const undo = (_, copy) => command("hyla", process.execPath, HYLA, "sync", "undo", copy)
  const says = (words) => (printed) => assert.match(printed, words)
  const plan = (label, flag) => command(label, process.execPath, HYLA, "sync", "plan", flag, many, `${home}/nowhere`)
  yield {
    name: names[3],
    ours: plan("hyla", "--summary"),
    baseline: plan("the same, unprinted", "-q"),
    check: says(/1,000,000 to copy/),
  }
  yield { name: names[1], ...onBoth(hyla), isOnce: true, mostMegabytes: 300, check: says(/1,000,000 copied/) }
  yield { name: names[0], ...onBoth(hyla, true), target: 11, mostMegabytes: 120, check: changedNothing }
  yield { name: names[2], ...onBoth(undo, true), isOnce: true, mostMegabytes: 300, check: says(/1,010,10\d deleted/) }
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
  if (quick) return
  yield* onSlowMount(home, wanted)
  yield* millions(home, wanted)
}
