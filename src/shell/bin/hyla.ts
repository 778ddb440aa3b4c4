import { launch } from "../process/launch.ts"

// `hyla serve` is what a sync starts on the other machine. It has no command line to parse.
if (process.argv[2] === "serve") launch("serve")
else launch("hyla", process.argv[2] === "sync" ? "sync" : "main")
