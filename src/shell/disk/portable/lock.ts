// Node has no flock, but a lock belongs to the open folder and not to the process that took it.
import { spawnSync } from "node:child_process"
import fs from "node:fs"
import { errorCode } from "../../process/system-error.ts"

const MAC_FLAGS = { shared: 0x10, exclusive: 0x20 }
const BUSY = 75

/** The descriptor that holds the lock; `busy`; or nothing where locks are not to be had. */
export const lockFolder = (path: string | Buffer, kind: "shared" | "exclusive"): number | "busy" | undefined => {
  try {
    if (process.platform === "darwin") return fs.openSync(path, MAC_FLAGS[kind] | fs.constants.O_NONBLOCK)
    const fd = fs.openSync(path, "r")
    const { status } = spawnSync("flock", [`--${kind}`, "--nonblock", "-E", String(BUSY), "3"], {
      stdio: ["ignore", "ignore", "ignore", fd],
    })
    if (status !== BUSY) return fd
    fs.closeSync(fd)
    return "busy"
  } catch (error) {
    return errorCode(error) === "EAGAIN" ? "busy" : undefined
  }
}
