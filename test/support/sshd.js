// A real sshd on a loopback port, with keys made for the occasion. The benchmarks use it too.
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import fs from "node:fs"
import net from "node:net"
import { userInfo } from "node:os"

const LOOPBACK = "127.0.0.1"

const locate = (program) =>
  [...process.env.PATH.split(":"), "/usr/sbin"].map((folder) => `${folder}/${program}`).find(fs.existsSync)

const writeLines = (path, lines, mode = 0o600) => fs.writeFileSync(path, `${lines.join("\n")}\n`, { mode })

const listen = async (server) => {
  await once(server.listen(0, LOOPBACK), "listening")
  return server.address().port
}

/** A port that nothing listens on. */
export const freePort = async () => {
  const server = net.createServer()
  const port = await listen(server)
  await once(server.close(), "close")
  return port
}

const launch = async (config, tries = 3) => {
  const port = await freePort()
  const child = spawn(locate("sshd"), ["-D", "-e", "-f", config, "-p", String(port)], {
    stdio: ["ignore", "ignore", "pipe"],
  })
  let log = ""
  const isListening = await new Promise((resolve) => {
    child.stderr.on("data", (text) => (log += text).includes("Server listening") && resolve(true))
    child.on("close", () => resolve(false))
  })
  if (isListening) return { child, port }
  // Another process may have taken the port meanwhile.
  if (tries > 1) return launch(config, tries - 1)
  throw new Error(`sshd did not start: ${log}`)
}

/**
 * Starts an sshd that keeps its files in `folder`. Its sessions get `home` as HOME and `path` as PATH.
 * `ssh` is a program that reaches it whatever host it is given, and reads nobody's configuration or keys.
 */
export const startSshd = async (folder, { home, path }) => {
  for (const each of [folder, home]) fs.mkdirSync(each, { recursive: true })
  // As root, sshd insists on this empty folder, which its service would have made.
  if (process.getuid() === 0) fs.mkdirSync("/run/sshd", { recursive: true, mode: 0o755 })
  for (const key of ["host", "user"]) {
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", key, "-f", `${folder}/${key}`])
  }
  writeLines(`${folder}/sshd_config`, [
    `ListenAddress ${LOOPBACK}`,
    `HostKey ${folder}/host`,
    `AuthorizedKeysFile ${folder}/user.pub`,
    "AuthenticationMethods publickey",
    "PidFile none",
    "StrictModes no",
    "PermitUserRC no",
    "DisableForwarding yes",
    `SetEnv "HOME=${home}" "PATH=${path}"`,
  ])
  const { child, port } = await launch(`${folder}/sshd_config`)
  writeLines(`${folder}/known_hosts`, [`throwaway ${fs.readFileSync(`${folder}/host.pub`, "utf8")}`])
  writeLines(`${folder}/ssh_config`, [
    `HostName ${LOOPBACK}`,
    `Port ${port}`,
    `User ${userInfo().username}`,
    `IdentityFile ${folder}/user`,
    "IdentitiesOnly yes",
    "IdentityAgent none",
    "HostKeyAlias throwaway",
    `UserKnownHostsFile ${folder}/known_hosts`,
    "GlobalKnownHostsFile /dev/null",
    "BatchMode yes",
    // The default exchange takes a tenth of a second of computing.
    "KexAlgorithms curve25519-sha256",
  ])
  writeLines(`${folder}/ssh`, ["#!/bin/sh", `exec ${locate("ssh")} -F ${folder}/ssh_config "$@"`], 0o755)
  const stop = async () => {
    if (child.kill()) await once(child, "exit")
  }
  return { port, ssh: `${folder}/ssh`, stop }
}

/**
 * Passes connections on to a loopback port, each way `delay` milliseconds late. `bytes` counts both ways. Once it
 * reaches `limit` nothing more gets through, as on a link that has gone silent; `cut` then drops the connections.
 */
export const startWire = async (target, { delay = 0, limit = Infinity } = {}) => {
  const sockets = new Set()
  const cut = () => sockets.forEach((socket) => socket.destroy())
  const wire = { bytes: 0, cut, stop: () => (cut(), server.close()) }
  const later = (action) => (delay > 0 ? setTimeout(action, delay) : action())
  const forward = (from, to) => {
    sockets.add(from)
    from.on("data", (chunk) => {
      if (wire.bytes >= limit) return
      wire.bytes += chunk.length
      later(() => to.write(chunk))
    })
    from.on("error", () => {})
    from.on("close", () => later(() => to.end()))
  }
  const server = net.createServer({ noDelay: true }, (near) => {
    const far = net.connect({ host: LOOPBACK, port: target, noDelay: true })
    forward(near, far)
    forward(far, near)
  })
  return Object.assign(wire, { port: await listen(server) })
}
