// The speed targets of `hyla sync watch`. Each watcher has a source and a copy of its own.
import assert from "node:assert/strict"
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import fs from "node:fs"
import { dirname } from "node:path"
import { setTimeout } from "node:timers/promises"
import { startSshd } from "../test/support/sshd.js"
import { assertEqualTrees, flush, HYLA, makeTree, sourceTree } from "./support/trees.js"

const SAVED = "drivers/net/ethernet/intel/e1000/saved"
/** The collections of garbage that follow much work are spread over more than a minute. */
const IDLE = { seconds: 120, mostShare: 0.005, mostMegabytes: 150 }

const until = async (condition) => {
  for (const deadline = Date.now() + 120_000; !condition(); await setTimeout(1))
    assert.ok(Date.now() < deadline, `gave up waiting for ${condition}`)
}

const holds = (path, text) => fs.existsSync(path) && fs.readFileSync(path, "utf8") === text

let saves = 0

/** Seconds from a save to its bytes in the copy. */
const save = async ({ from, to }, name = SAVED) => {
  const text = `${++saves}\n`.repeat(1000 + (saves % 7))
  const began = performance.now()
  fs.writeFileSync(`${from}/${name}`, text)
  await until(() => holds(`${to}/${name}`, text))
  return (performance.now() - began) / 1000
}

const saving = (label, pair) => ({ label, time: () => setTimeout(1100).then(() => save(pair)) })

/** Starts a watcher, and waits until it works. */
const start = async ([program, ...args], pair, env) => {
  fs.mkdirSync(dirname(`${pair.from}/${SAVED}`), { recursive: true })
  const child = spawn(program, args, { env, stdio: "ignore" })
  const kill = () => child.kill()
  process.prependListener("exit", kill)
  await save(pair)
  await setTimeout(1000)
  await save(pair)
  return { pid: child.pid, stop: () => (process.off("exit", kill), kill(), once(child, "exit")) }
}

const pairFrom = (tree, path) => {
  const pair = { from: `${path}/from`, to: `${path}/to` }
  fs.mkdirSync(path)
  for (const copy of Object.values(pair)) execFileSync("cp", ["-a", tree, copy])
  return pair
}

const usage = (pid) => {
  const fields = fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ")
  return { seconds: (Number(fields[11]) + Number(fields[12])) / 100, megabytes: (Number(fields[21]) * 4096) / 1e6 }
}

const whenIdle = async (pid) => {
  await setTimeout(2000)
  const before = usage(pid)
  await setTimeout(IDLE.seconds * 1000)
  const { seconds, megabytes } = usage(pid)
  const share = (seconds - before.seconds) / IDLE.seconds
  const verdict = share <= IDLE.mostShare && megabytes <= IDLE.mostMegabytes ? "met" : "MISSED"
  return `${(share * 100).toFixed(2)}% of a core and ${Math.round(megabytes)} MB, ${verdict}`
}

export async function* watchWorkloads(home, { quick, wanted }) {
  const { title, path } = sourceTree(home, quick)
  const env = { HOME: home, PATH: process.env.PATH }
  const [ours, theirs] = ["ours", "theirs"].map((name) => pairFrom(path, `${home}/${name}`))
  flush(home)
  const sshd = await startSshd(`${home}/sshd`, { home: `${home}/far`, path: process.env.PATH })
  process.on("exit", sshd.stop)
  const command = (verb, { from, to }, flags, host = "") => [
    process.execPath,
    HYLA,
    "sync",
    verb,
    "--mirror",
    ...flags,
    `${from}/`,
    host + to,
    ...(host ? ["-e", sshd.ssh, "--remote-command", `${process.execPath} ${HYLA}`] : []),
  ]
  const hyla = (pair, flags, host) => start(command("watch", pair, flags, host), pair, env)
  const lsyncd = (host = "") =>
    start(["lsyncd", "-nodaemon", "-delay", "0", "-rsync", theirs.from, host + theirs.to], theirs, {
      ...env,
      RSYNC_RSH: sshd.ssh,
    })
  /** Yields a workload while these run. */
  async function* beside(name, starts, workload) {
    if (!wanted(name)) return
    const running = []
    for (const each of starts) running.push(await each())
    yield { name, ...(await workload(...running)) }
    for (const { stop } of running) await stop()
  }
  const latency = (target) => () => ({
    ours: saving("hyla", ours),
    baseline: saving("lsyncd -delay 0", theirs),
    target,
  })
  const unflushed = () => hyla(ours, ["--no-fsync"])

  try {
    yield* beside(`${title}, a save, --no-fsync`, [unflushed, lsyncd], latency(1))
    if (quick) return
    yield* beside(`${title}, a save, flushed`, [() => hyla(ours, []), lsyncd], latency(2))
    yield* beside(
      `${title}, a save, through ssh`,
      [() => hyla(ours, ["--no-fsync"], "far:"), () => lsyncd("far:")],
      latency(0.25),
    )

    const names = execFileSync("find", [".", "-type", "f", "-name", "*.c"], {
      cwd: path,
      encoding: "utf8",
      maxBuffer: 1 << 30,
    })
    const many = names.split("\n").slice(0, 10_000)
    const change = ({ from }) => {
      for (const name of many) fs.appendFileSync(`${from}/${name}`, "\n")
      return performance.now()
    }
    const sizeOf = (root, name) => fs.statSync(`${root}/${name}`).size
    const catchUp = async () => {
      flush(home)
      const began = change(ours)
      for (const name of many) await until(() => sizeOf(ours.to, name) === sizeOf(ours.from, name))
      const seconds = (performance.now() - began) / 1000
      await setTimeout(2000)
      assertEqualTrees(ours.from, ours.to, true)
      return seconds
    }
    const apply = {
      label: "hyla sync apply",
      env,
      argv: command("apply", theirs, ["--no-fsync"]),
      before: () => (flush(home), change(theirs)),
    }
    yield* beside(`${title}, 10,000 files changed`, [unflushed], () => ({
      ours: { label: "hyla", time: catchUp },
      baseline: apply,
      target: 1.5,
    }))

    yield* beside(
      `${title}, a save after 10,000 rounds`,
      [unflushed, () => hyla(theirs, ["--no-fsync"])],
      async ({ pid }) => {
        const before = await whenIdle(pid)
        // Many files in turn, since one that never stops changing is put off.
        for (let round = 0; round < 10_000; round++) await save(ours, `${SAVED}${round % 200}`)
        const after = await whenIdle(pid)
        for (let file = 0; file < 200; file++) fs.writeFileSync(`${theirs.from}/${SAVED}${file}`, "")
        return {
          ours: saving("hyla", ours),
          baseline: saving("a fresh watch", theirs),
          check: () => `idle before: ${before}; after: ${after}`,
        }
      },
    )

    const grown = async () => {
      makeTree(`${theirs.from}/more`, 750_000, 0)
      execFileSync("cp", ["-a", `${theirs.from}/more`, theirs.to])
      flush(home)
      return hyla(theirs, ["--no-fsync"])
    }
    yield* beside(`${title} and 750,000 files more, a save`, [unflushed, grown], () => ({
      ours: saving("hyla", theirs),
      baseline: saving("the tree by itself", ours),
      target: 1.2,
    }))
  } finally {
    await sshd.stop()
  }
}
