import { createCipheriv } from "node:crypto"
import fs from "node:fs"
import { expect, onTestFinished } from "vitest"
import { checkout, sandbox, shareCodeCache } from "./sandbox.ts"
import { startSshd, startWire } from "./sshd.js"

export const MB = 1 << 20

/** Bytes that do not compress, the same for the same seed. */
export const noise = (length, seed = 0) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length))

/** Writes a file and its folders. An `old` one is older than any other. */
export const put = (path, bytes, { old = false } = {}) => {
  fs.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true })
  fs.writeFileSync(path, bytes)
  if (old) fs.utimesSync(path, 1e9, 1e9)
}

export const holds = (path, bytes) => fs.readFileSync(path).equals(bytes)

/** The last line of a clean `apply --json`. */
export const summaryOf = ({ status, stdout, stderr }) => {
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" })
  return JSON.parse(stdout.trimEnd().split("\n").at(-1))
}

export const expectOneLine = ({ status, stdout, stderr }, expectedStatus, pattern, program = "hyla") => {
  expect(stderr).toMatch(pattern)
  expect(stderr).toMatch(new RegExp(`^${program} .*\n$`))
  expect({ status, stdout }).toEqual({ status: expectedStatus, stdout: "" })
}

/** A sandbox in which `ssh` reaches an sshd of its own, whatever the host. `far` is the home folder there. */
export const twoMachines = async () => {
  const box = sandbox()
  const far = `${box.root}/far`
  const sshd = await startSshd(`${box.root}/sshd`, { home: far, path: box.env.PATH })
  onTestFinished(sshd.stop)
  shareCodeCache(far)
  fs.symlinkSync(sshd.ssh, `${box.root}/bin/ssh`)
  return {
    ...box,
    far,
    sync: (...args) => box.start("hyla", ["sync", ...args]).ended,
    /** A link that lets `limit` bytes through. `options` make a command use it. */
    faultyLink: async (limit) => {
      const wire = await startWire(sshd.port, { limit })
      onTestFinished(wire.stop)
      return { cut: wire.cut, options: ["-e", `ssh -p ${wire.port}`] }
    },
  }
}

/** Each way that bytes can go: the folders on the disk, and what the command line calls them. */
export const DIRECTIONS = [
  [
    "to a host",
    ({ home, far }) => ({ source: `${home}/a`, copy: `${far}/b`, from: "a", to: "far:b", sending: "sent" }),
  ],
  [
    "from a host",
    ({ home, far }) => ({ source: `${far}/a`, copy: `${home}/b`, from: "far:a", to: "b", sending: "received" }),
  ],
]

/** A sandbox whose every host is mock-peer.js, in the same home folder. `tamper` runs there, so it can use no variable. */
export const withMockPeer = (tamper = () => {}) => {
  const box = sandbox()
  const log = `${box.root}/calls`
  const env = { MOCK_LOG: log, MOCK_TAMPER: String(tamper) }
  const lines = () =>
    fs
      .readFileSync(log, "utf8")
      .trimEnd()
      .split("\n")
      .map((line) => line.split(" "))
  return {
    ...box,
    far: box.home,
    sync: (...args) => {
      fs.writeFileSync(log, "")
      return box.start("hyla", ["sync", ...args, "-e", `node '${checkout}/test/support/mock-peer.js'`], { env }).ended
    },
    /** Of the last command, in order. */
    calls: () => lines().map(([name]) => name),
    mostInFlight: () => Math.max(...lines().map(([, count]) => Number(count))),
  }
}
