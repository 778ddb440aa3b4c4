// The speed targets of a sync through ssh. hyla and rsync go through the same sshd, on this machine.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { setTimeout } from "node:timers/promises"
import { startSshd, startWire } from "../test/support/sshd.js"
import { assertEqualTrees, clear, flush, HYLA, makeFile, makeTree, removeTree, sourceTree } from "./support/trees.js"

const DELAY_MILLISECONDS = 50
const MOST_MEGABYTES = 250

const commandsIn = (home, ssh) => {
  const env = { HOME: home, PATH: process.env.PATH }
  const farMemory = `${home}/far-memory`
  const remoteCommand = `/usr/bin/time -f %M -o ${farMemory} ${process.execPath} ${HYLA}`
  const apply = [process.execPath, HYLA, "sync", "apply", "-e", ssh, "--remote-command", remoteCommand]
  return {
    // rsync does not wait for the disk either.
    hyla: (from, to, ...flags) => ({
      label: "hyla",
      env,
      argv: [...apply, "--no-fsync", ...flags, `${from}/`, `far:${to}`],
    }),
    rsync: (from, to, ...flags) => ({
      label: ["rsync -a", ...flags].join(" "),
      env,
      argv: ["rsync", "-a", "-e", ssh, ...flags, `${from}/`, `far:${to}`],
    }),
    // The far side ends a moment after the near one.
    farMegabytes: () => setTimeout(300).then(() => (Number(fs.readFileSync(farMemory, "utf8")) * 1024) / 1e6),
  }
}

const verdict = (amount, most, unit) =>
  most === undefined ? "" : `, ${most} ${unit} ${amount <= most ? "met" : "MISSED"}`

/** A note on the bytes that went either way, by the summary that `--json` printed. */
const onTheWire = (printed, mostKilobytes) => {
  const { sent, received } = JSON.parse(printed.trimEnd().split("\n").at(-1))
  const kilobytes = (sent + received) / 1000
  return `${kilobytes.toFixed(1)} kB on the wire${verdict(kilobytes, mostKilobytes, "kB")}`
}

const memoryThere = async (farMegabytes, most) => {
  const far = await farMegabytes()
  assert.ok(far > 0)
  return `${Math.round(far)} MB there${verdict(far, most, "MB")}`
}

const EDITS = {
  "100 blocks changed in": [
    1,
    (old, path) => {
      fs.copyFileSync(old, path)
      const { size } = fs.statSync(path)
      const fd = fs.openSync(path, "r+")
      for (let at = 0; at < 100; at++)
        fs.writeSync(fd, Buffer.alloc(4096, "+"), 0, 4096, Math.floor((size / 100) * at) + 777)
      fs.closeSync(fd)
    },
  ],
  "100 bytes inserted into": [
    1.2,
    (old, path) => {
      const half = fs.statSync(old).size / 2
      execFileSync("sh", ["-c", `(head -c ${half} "$0"; printf %100s; tail -c +${half + 1} "$0") >"$1"`, old, path])
    },
  ],
}

function* deltas({ home, ssh, quick, wanted }) {
  const mebibytes = quick ? 32 : 1024
  const { hyla, rsync, farMegabytes } = commandsIn(home, ssh)
  const [from, to, old] = ["edited", "edited-copy", "old"].map((name) => `${home}/${name}`)
  const before = () => {
    removeTree(to, `${home}/far/.local`)
    fs.mkdirSync(to)
    fs.linkSync(old, `${to}/file`)
    flush(home)
  }
  for (const [title, [target, edit]] of Object.entries(EDITS)) {
    const name = `${title} ${quick ? "32 MB" : "1 GB"}`
    if (!wanted(name)) continue
    if (!fs.existsSync(old)) fs.utimesSync(makeFile(old, mebibytes), 1e9, 1e9)
    fs.mkdirSync(from, { recursive: true })
    edit(old, `${from}/file`)
    yield {
      name,
      ours: { ...hyla(from, to, "--json"), before },
      baseline: { ...rsync(from, to), before },
      target: quick ? undefined : target,
      mostMegabytes: MOST_MEGABYTES,
      check: async (printed) => {
        execFileSync("cmp", [`${from}/file`, `${to}/file`])
        return `${onTheWire(printed)}; ${await memoryThere(farMegabytes, MOST_MEGABYTES)}`
      },
    }
  }
  removeTree(from, to, old)
}

function* renaming({ home, ssh, wanted }) {
  const files = 64
  const name = `a folder of ${files * 4} MB renamed, --delete`
  if (!wanted(name)) return
  const { hyla, rsync } = commandsIn(home, ssh)
  const [from, to] = [`${home}/renamed`, `${home}/renamed-copy`]
  fs.mkdirSync(`${from}/new`, { recursive: true })
  for (let at = 0; at < files; at++) makeFile(`${from}/new/${at}`, 4)
  execFileSync("cp", ["-a", from, to])
  const before = () => (fs.renameSync(`${to}/new`, `${to}/old`), flush(home))
  yield {
    name,
    ours: { ...hyla(from, to, "--delete", "--json"), before },
    baseline: { ...rsync(from, to, "--delete"), before },
    check: (printed) => (assertEqualTrees(from, to), onTheWire(printed, 256)),
  }
  removeTree(from, to)
}

const firstCopy = (home, ssh, from, to) => {
  const { hyla, rsync } = commandsIn(home, ssh)
  const before = () => clear(home, to)
  return {
    ours: { ...hyla(from, to), before },
    baseline: { ...rsync(from, to), before },
    check: () => assertEqualTrees(from, to),
  }
}

async function* longLink({ home, ssh, port, wanted }) {
  const count = 5000
  const name = `${count.toLocaleString("en")} small files, ${DELAY_MILLISECONDS} ms each way`
  if (!wanted(name)) return
  const from = makeTree(`${home}/small`, count, 4000)
  const wire = await startWire(port, { delay: DELAY_MILLISECONDS })
  try {
    yield { name, ...firstCopy(home, `${ssh} -p ${wire.port}`, from, `${home}/small-copy`), target: 1.5 }
  } finally {
    wire.stop()
  }
}

/** Five folders down in the Linux tree. */
const CHANGED = "drivers/net/ethernet/intel/e1000/Makefile"

async function* wholeTree({ home, ssh, port, quick, wanted }) {
  const { title, path } = sourceTree(home, quick)
  const copy = `${home}/tree-copy`
  if (!quick) yield { name: `${title}, first copy`, ...firstCopy(home, ssh, path, copy), target: 0.9 }
  const wire = await startWire(port, { delay: DELAY_MILLISECONDS })
  const links = [
    ["", ssh, 0.9],
    [`, ${DELAY_MILLISECONDS} ms each way`, `${ssh} -p ${wire.port}`, 1],
  ]
  const setBack = () => (fs.writeFileSync(`${copy}/${CHANGED}`, "?"), fs.utimesSync(`${copy}/${CHANGED}`, 1e9, 1e9))
  const workloads = links.slice(0, quick ? 1 : 2).flatMap(([suffix, shell, target]) => {
    const { hyla, rsync } = commandsIn(home, shell)
    const row = (work, before, copies, mostKilobytes) => ({
      name: `${title}, ${work}${suffix}`,
      ours: { ...hyla(path, copy, "--json"), before },
      baseline: { ...rsync(path, copy), before },
      target: quick || (before && !suffix) ? undefined : target,
      check: (printed) => (assert.match(printed, new RegExp(`"copy":${copies},`)), onTheWire(printed, mostKilobytes)),
    })
    return [row("nothing to do", undefined, 0, 20), ...(quick ? [] : [row("one file changed", setBack, 1, 100)])]
  })
  try {
    if (!workloads.some(({ name }) => wanted(name))) return
    if (!fs.existsSync(copy)) execFileSync("cp", ["-a", path, copy])
    flush(home)
    yield* workloads
  } finally {
    wire.stop()
  }
}

function* million({ home, ssh, wanted }) {
  const name = "1,000,000 entries, nothing to do"
  if (!wanted(name)) return
  const { hyla, rsync, farMegabytes } = commandsIn(home, ssh)
  const [from, to] = [makeTree(`${home}/many`, 1_000_000, 0), `${home}/many-copy`]
  execFileSync("cp", ["-a", from, to])
  flush(home)
  const check = (printed) => (assert.match(printed, /nothing changed/), memoryThere(farMegabytes, 120))
  yield { name, ours: hyla(from, to), baseline: rsync(from, to), check }
}

export async function* remoteWorkloads(home, settings) {
  const { ssh, port, stop } = await startSshd(`${home}/sshd`, { home: `${home}/far`, path: process.env.PATH })
  // A signal ends the benchmark without unwinding.
  process.on("exit", stop)
  try {
    for (const workloads of settings.quick ? [wholeTree, deltas] : [longLink, wholeTree, deltas, renaming, million])
      yield* workloads({ home, ssh, port, ...settings })
  } finally {
    await stop()
  }
}
