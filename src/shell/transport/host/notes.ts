// Which hosts run a server that was sent to them. A note only saves a connection, so it may be lost.
import { createHash } from "node:crypto"
import fs from "node:fs"
import { dirname } from "node:path"
import { findXdgFolder } from "../../process/folders.ts"
import type { RemoteSettings } from "../settings.ts"

const fileOf = (host: string, { rsh }: RemoteSettings): string | undefined =>
  findXdgFolder("CACHE")?.concat(
    "/hyla/host-",
    createHash("sha256")
      .update(JSON.stringify([rsh, host]))
      .digest("hex")
      .slice(0, 32),
  )

export const runsOwnServer = (host: string, settings: RemoteSettings): boolean =>
  fs.existsSync(fileOf(host, settings) ?? "")

export const noteOwnServer = (host: string, settings: RemoteSettings, isRunning: boolean): void => {
  const file = fileOf(host, settings)
  try {
    if (file === undefined || isRunning === fs.existsSync(file)) return
    if (!isRunning) return fs.rmSync(file)
    // Under `sudo -E` the cache is another user's.
    let existing = dirname(file)
    while (!fs.existsSync(existing)) existing = dirname(existing)
    if (fs.statSync(existing).uid !== process.geteuid?.()) return
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    fs.writeFileSync(file, "")
  } catch {
    // The next run tries `hyla serve` first again.
  }
}
