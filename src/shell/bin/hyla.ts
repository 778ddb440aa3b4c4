import { launch } from "../process/launch.ts"

const [, , command, subcommand] = process.argv
// A cache holds only the code that its first run used, so these get their own.
const isSyncing =
  command === "sync" && process.argv.length > 4 && /^[a-z]+$/.test(subcommand!) && !process.argv.includes("--help")

// `hyla serve` is what a sync starts on the other machine. It has no command line to parse.
if (command === "serve") launch("serve")
else launch("hyla", isSyncing ? subcommand : "main")
