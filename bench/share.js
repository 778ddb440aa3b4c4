// The speed targets of a shared history. Each size has two machines, and a place on a host.
import assert from "node:assert/strict"
import { execFile } from "node:child_process"
import fs from "node:fs"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { startSshd, startWire } from "../test/support/sshd.js"
import { HYLA } from "./support/trees.js"

const PROGRAM = fileURLToPath(new URL("../dist/bin/cmd-history.cjs", import.meta.url))
const MOST_KILOBYTES = 20

const run = ({ argv, env }) => promisify(execFile)(argv[0], argv.slice(1), { env })

/** As a hook writes it. All are distinct, which is the hardest case. */
const recordOf = (time, at) => {
  const id = `${time}-${10_000 + Math.floor(at / 200)}-31337`
  return `${id}\t1\tuse\t${time}\t1\t0\t${at % 5000}\t/home/ada/src/pond-${at % 50}\tgit commit -m "change number ${at} of the pond"\t${id}\n`
}

export async function* shareWorkloads(home, { quick, wanted }) {
  const size = quick ? 10_000 : 1_000_000
  const names = ["an exchange of ten commands", "a new machine"].map(
    (name) => `${name}, ${size.toLocaleString("en")} uses shared`,
  )
  if (!names.some(wanted)) return
  const sshd = await startSshd(`${home}/sshd`, { home: `${home}/far`, path: process.env.PATH })
  process.on("exit", sshd.stop)
  const wire = await startWire(sshd.port)
  const reach = ["-e", `${sshd.ssh} -p ${wire.port}`, "--remote-command", `${process.execPath} ${HYLA}`]
  const on = (name, count, ...args) => ({
    label: `${count.toLocaleString("en")} uses`,
    argv: [process.execPath, PROGRAM, ...args],
    env: { HOME: home, PATH: process.env.PATH, HYLA_HOST: name, HYLA_DATA_DIR: `${home}/${name}-${count}` },
  })
  const record = (name, count, uses, from) => {
    const spools = `${home}/${name}-${count}/commands/spool`
    fs.mkdirSync(spools, { recursive: true })
    fs.appendFileSync(`${spools}/0.bench`, Array.from({ length: uses }, (_, at) => recordOf(from + at, at)).join(""))
  }
  const joining = (name, count) =>
    on(name, count, "sync", `far:${count}`, "--key-file", `${home}/first-${count}/commands/sharing/key`, ...reach)
  try {
    for (const count of [size, 1000]) {
      record("first", count, count, 1.7e15)
      await run(on("first", count, "sync", `far:${count}`, ...reach))
      await run(joining("second", count))
    }
    const exchange = (count) => ({
      ...on("first", count, "sync"),
      before: async () => {
        record("second", count, 5, Date.now() * 1000)
        await run(on("second", count, "sync"))
        record("first", count, 5, Date.now() * 1000)
        wire.bytes = 0
      },
    })
    let most = 0
    yield {
      name: names[0],
      ours: exchange(size),
      baseline: exchange(1000),
      target: 1.5,
      check: (printed) => {
        assert.match(printed, /^Sent 5 commands, received /)
        most = Math.max(most, wire.bytes / 1000)
        return `at most ${most.toFixed(1)} kB with ssh's login, ${MOST_KILOBYTES} kB ${most <= MOST_KILOBYTES ? "met" : "MISSED"}`
      },
    }
    const fresh = (count) => ({
      ...joining("new", count),
      before: () => fs.rmSync(`${home}/new-${count}`, { recursive: true, force: true }),
    })
    yield {
      name: names[1],
      ours: fresh(size),
      baseline: fresh(1000),
      isOnce: true,
      mostMegabytes: 400,
      check: async () => assert.ok(JSON.parse((await run(on("new", size, "stats", "--json"))).stdout).uses >= size),
    }
  } finally {
    wire.stop()
    await sshd.stop()
  }
}
