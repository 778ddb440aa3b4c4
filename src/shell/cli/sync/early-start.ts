// The first import of the `hyla` bundle: a worker boots on another core while the rest is loaded.
import { startSpareThread, WORKER_BUNDLE } from "../../endpoint/workers/worker-thread.ts"

const [, , command, subcommand] = process.argv
if (command === "rsync" || (command === "sync" && (subcommand === "plan" || subcommand === "apply")))
  startSpareThread(`${__dirname}/${WORKER_BUNDLE}`)
