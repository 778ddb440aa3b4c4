import { rmSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { buildCommands } from "./commands.js"
import { buildLibrary } from "./library.js"
import { buildManuals } from "./manuals.js"

process.chdir(fileURLToPath(new URL("../..", import.meta.url)))
rmSync("dist", { recursive: true, force: true })
// The commands come last: scripts/prepare takes their launcher as the sign of a finished build.
await Promise.all([buildLibrary(), buildManuals()])
await buildCommands()
