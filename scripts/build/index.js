import { rmSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { buildCommands } from "./commands.js"

process.chdir(fileURLToPath(new URL("../..", import.meta.url)))
rmSync("dist", { recursive: true, force: true })
await buildCommands()
