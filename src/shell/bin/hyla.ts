import { launch } from "../process/launch.ts"

const [, , command, subcommand] = process.argv
// A cache holds only the code that its first run used, so these get their own.
const work = command === "sync" ? subcommand : command === "rsync" ? command : undefined
const isSyncing =
  work !== undefined && process.argv.length > 4 && /^[a-z]+$/.test(work) && !process.argv.includes("--help")

// `hyla serve` is what a sync starts on the other machine. It has no command line to parse.
if (command === "serve") launch("serve")
else launch("hyla", isSyncing ? work : "main")
