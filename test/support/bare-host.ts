// A host behind a real sshd whose PATH has BusyBox's tools, and neither hyla nor Node.
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { onTestFinished } from "vitest"
import { findProgram } from "./programs.ts"
import { sandbox } from "./sandbox.ts"
import { startSshd } from "./sshd.js"

const TOOLS = "sh ls cat head tail gzip tar mv rm mkdir uname id env"

export const script = (path, text) => {
  fs.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true })
  fs.rmSync(path, { force: true })
  fs.writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 })
}

/** `far` is its home folder, with a space in the name. `tools` is its PATH, and `logins` counts the connections. */
export const bareHost = async () => {
  const box = sandbox()
  const [far, tools, log] = ["far home", "tools", "logins"].map((name) => `${box.root}/${name}`)
  fs.mkdirSync(tools)
  // Some builds of BusyBox run their own tools before those on the PATH, so sh is the system's.
  for (const tool of TOOLS.split(" "))
    fs.symlinkSync(tool === "sh" ? "/bin/sh" : findProgram("busybox"), `${tools}/${tool}`)
  const sshd = await startSshd(`${box.root}/sshd`, { home: far, path: tools })
  onTestFinished(sshd.stop)
  script(`${box.root}/bin/ssh`, `echo >>${log}; exec ${sshd.ssh} "$@"`)
  execFileSync("sh", ["-c", "mkdir a; echo one >a/f"], { cwd: box.home })
  return {
    ...box,
    far,
    tools,
    hyla: (line, env) => box.start("bash", ["-c", `hyla ${line}`], { env }).ended,
    /** Since it was last asked. */
    logins: () => {
      const { size } = fs.statSync(log)
      fs.truncateSync(log)
      return size
    },
    giveNode: (path = ".nvm/versions/node/v22.0.0/bin") => {
      fs.mkdirSync(`${far}/${path}`, { recursive: true })
      fs.symlinkSync(process.execPath, `${far}/${path}/node`)
    },
    servers: () =>
      fs
        .readdirSync(`${far}/.cache/hyla`)
        .flatMap((name) => (name.startsWith("server-") ? `${far}/.cache/hyla/${name}` : [])),
  }
}
