/**
 * A suite is a generator, which may be async, of workloads:
 *
 *     { name, ours, baseline, target?, peers?, check?, per?, mostSeconds?, mostMegabytes?, isOnce? }
 *
 * A command is `{ label, argv, env, input?, before? }`; `before` prepares each run and is not timed. `target` is the
 * highest ratio of our time, divided by `per`, to the baseline's; further `peers` carry their own. `check` gets what
 * ours printed, after every run of it. It throws if the result is wrong, and may return a note for the report.
 * With `isOnce`, each command runs a single time.
 *
 * What is no whole command is `{ label, time }`. `time` gives the seconds, and throws if the result is wrong.
 */
import { execFileSync, spawn } from "node:child_process"
import fs from "node:fs"
import { tmpdir } from "node:os"

/** Below this, starting a process from Node is too large a part of the time, and hyperfine takes over. */
const TOO_SHORT = 0.02

const withFile = async (use) => {
  const folder = fs.mkdtempSync(`${tmpdir()}/hyla-bench-`)
  try {
    return await use(`${folder}/out`)
  } finally {
    fs.rmSync(folder, { recursive: true })
  }
}

// Not spawnSync: a suite may run a relay in this process.
const run = async ({ argv, env, input, before, time }, wrapper = []) => {
  if (time) return { seconds: await time() }
  await before?.()
  const [program, ...args] = [...wrapper, ...argv]
  const output = { stdout: [], stderr: [] }
  const start = performance.now()
  const child = spawn(program, args, { env, stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"] })
  child.stdin?.end(input)
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => output[stream].push(chunk))
  const status = await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject))
  const seconds = (performance.now() - start) / 1000
  if (status !== 0) throw new Error(`${argv.join(" ")} ended with ${status}: ${Buffer.concat(output.stderr)}`)
  return { seconds, printed: Buffer.concat(output.stdout).toString() }
}

const warmUp = (command) =>
  withFile(async (file) => ({
    ...(await run(command, ["/usr/bin/time", "-f", "%M", "-o", file])),
    megabytes: command.time ? undefined : (Number(fs.readFileSync(file, "utf8")) * 1024) / 1e6,
  }))

const runShort = ({ argv, env }) =>
  withFile((file) => {
    const line = argv.map((word) => `'${word}'`).join(" ")
    execFileSync("hyperfine", ["-N", "--runs", "10", "--export-json", file, line], { env, stdio: "ignore" })
    return { seconds: JSON.parse(fs.readFileSync(file, "utf8")).results[0].median }
  })

const summary = (times) => {
  const sorted = times.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return { median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2, least: sorted[0], most: sorted.at(-1) }
}

const roundsFor = (seconds, quick) => {
  if (quick) return seconds > 1 ? 1 : 3
  return seconds > 3 ? 3 : seconds > 0.5 ? 7 : 21
}

export const measure = async (workload, rounds, quick) => {
  const { name, ours, baseline, target, check, per = 1, mostSeconds, mostMegabytes, isOnce } = workload
  const commands = [ours, { ...baseline, target }, ...(workload.peers ?? [])]
  const firsts = []
  let note
  for (const command of commands) {
    firsts.push(await warmUp(command))
    if (command === ours) note = await check?.(firsts[0].printed)
  }
  const longest = Math.max(...firsts.map(({ seconds }) => seconds))
  // A warm-up makes no difference to a long run, so it counts as the first round.
  const isLong = isOnce || longest > 3
  const times = firsts.map(({ seconds }, index) => (isLong ? [index === 0 ? seconds / per : seconds] : []))
  while (!isOnce && times[0].length < (rounds ?? roundsFor(longest, quick))) {
    // A command's time can depend on the one before it, so every other round goes backwards.
    const order = [...commands.entries()]
    for (const [index, command] of times[0].length % 2 === 1 ? order.reverse() : order) {
      const isShort =
        index > 0 && command.argv && firsts[index].seconds < TOO_SHORT && !command.before && command.input === undefined
      const { seconds, printed } = await (isShort ? runShort(command) : run(command))
      times[index].push(index === 0 ? seconds / per : seconds)
      if (index === 0) note = await check?.(printed)
    }
  }
  const [own, ...others] = commands.map(({ label, target }, index) => ({
    label,
    ...summary(times[index]),
    megabytes: firsts[index].megabytes,
    target,
  }))
  const peers = others.map((peer) => ({ ...peer, ratio: own.median / peer.median }))
  return {
    name,
    rounds: times[0].length,
    ours: own,
    peers,
    mostSeconds,
    mostMegabytes,
    note: typeof note === "string" ? note : undefined,
  }
}
