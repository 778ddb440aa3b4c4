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

/** A note on the share of `bytes` that went either way, by the summary that `--json` printed. */
const onTheWire = (printed, bytes, mostPercent) => {
  const { sent, received } = JSON.parse(printed.trimEnd().split("\n").at(-1))
  const percent = ((sent + received) / bytes) * 100
  return `${percent.toFixed(3)}% on the wire, ${mostPercent}% ${percent < mostPercent ? "met" : "MISSED"}`
}

function* insertion({ home, ssh, quick, wanted }) {
  const mebibytes = quick ? 32 : 256
  const name = `100 bytes inserted into ${mebibytes} MB`
  if (!wanted(name)) return
  const { hyla, rsync, farMegabytes } = commandsIn(home, ssh)
  const [from, to] = [`${home}/edited`, `${home}/edited-copy`]
  const old = makeFile(`${home}/old`, mebibytes)
  const bytes = fs.readFileSync(old)
  fs.utimesSync(old, 1e9, 1e9)
  fs.mkdirSync(from)
  for (const part of [bytes.subarray(0, bytes.length / 2), Buffer.alloc(100, "+"), bytes.subarray(bytes.length / 2)]) {
    fs.appendFileSync(`${from}/file`, part)
  }
  const before = () => {
    removeTree(to, `${home}/far/.local`)
    fs.mkdirSync(to)
    fs.linkSync(old, `${to}/file`)
    flush(home)
  }
  yield {
    name,
    ours: { ...hyla(from, to, "--json"), before },
    baseline: { ...rsync(from, to), before },
    target: 1.5,
    mostMegabytes: MOST_MEGABYTES,
    check: async (printed) => {
      execFileSync("cmp", [`${from}/file`, `${to}/file`])
      const far = await farMegabytes()
      assert.ok(far > 0)
      const memory = `${Math.round(far)} MB there, ${MOST_MEGABYTES} MB ${far < MOST_MEGABYTES ? "met" : "MISSED"}`
      return `${onTheWire(printed, bytes.length, 0.5)}; ${memory}`
    },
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
    check: (printed) => (assertEqualTrees(from, to), onTheWire(printed, files * (4 << 20), 0.1)),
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

function* wholeTree({ home, ssh, quick, wanted }) {
  const { title, path } = sourceTree(home, quick)
  const { hyla, rsync } = commandsIn(home, ssh)
  const [copy, idle] = [`${home}/tree-copy`, `${title}, nothing to do`]
  if (!quick) yield { name: `${title}, first copy`, ...firstCopy(home, ssh, path, copy), target: 1.25 }
  if (!wanted(idle)) return
  if (!fs.existsSync(copy)) execFileSync("cp", ["-a", path, copy])
  flush(home)
  const check = (printed) => assert.match(printed, /nothing changed/)
  yield { name: idle, ours: hyla(path, copy), baseline: rsync(path, copy), target: quick ? undefined : 1.5, check }
}

export async function* remoteWorkloads(home, settings) {
  const { ssh, port, stop } = await startSshd(`${home}/sshd`, { home: `${home}/far`, path: process.env.PATH })
  // A signal ends the benchmark without unwinding.
  process.on("exit", stop)
  try {
    for (const workloads of settings.quick ? [wholeTree, insertion] : [longLink, wholeTree, insertion, renaming])
      yield* workloads({ home, ssh, port, ...settings })
  } finally {
    await stop()
  }
}
