import { launch } from "../process/launch.ts"

launch("hyla", process.argv[2] === "sync" ? "sync" : "main")
