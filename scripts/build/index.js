import { rmSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { buildCommands } from "./commands.js"
import { loadDefinitions } from "./definitions.js"
import { buildLibrary } from "./library.js"
import { buildManuals } from "./manuals.js"

process.chdir(fileURLToPath(new URL("../..", import.meta.url)))
rmSync("dist", { recursive: true, force: true })
// The commands come last: scripts/prepare takes their launcher as the sign of a finished build.
const [definitions] = await Promise.all([loadDefinitions(), buildLibrary()])
buildManuals(definitions)
await buildCommands(definitions)
