// Times whole commands beside their peers, in alternation, and checks what each did. See docs/performance.md.
import fs from "node:fs"
import { tmpdir } from "node:os"
import { parseArgs } from "node:util"
import { chartOf } from "./support/chart.js"
import { measure } from "./support/measure.js"
import { describeMachine, heading, linesOf } from "./support/report.js"
import { hollow, removeTree } from "./support/trees.js"

const SUITES = {
  sync: async () => (await import("./sync.js")).syncWorkloads,
  rsync: async () => (await import("./rsync.js")).rsyncWorkloads,
  remote: async () => (await import("./remote.js")).remoteWorkloads,
  watch: async () => (await import("./watch.js")).watchWorkloads,
  history: async () => (await import("./history.js")).historyWorkloads,
  share: async () => (await import("./share.js")).shareWorkloads,
  search: async () => (await import("./search.js")).searchWorkloads,
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: "boolean", default: false },
    only: { type: "string", default: "" },
    rounds: { type: "string" },
    json: { type: "string" },
    chart: { type: "string" },
  },
})
const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name))
if (unknown) {
  console.error(`bench: no suite "${unknown}"; choose from ${Object.keys(SUITES).join(", ")}`)
  process.exit(2)
}

// It adds 100 ms to every start of Node.
delete process.env.NODE_EXTRA_CA_CERTS
const scratch = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/hyla-bench-`))
process.on("exit", () => removeTree(scratch))
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130))

const settings = { quick: values.quick, wanted: (name) => new RegExp(values.only).test(name) }
const machine = describeMachine(scratch)
const results = []
console.log(`${machine}\n\n${heading}`)
for (const suite of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  const home = `${scratch}/${suite}`
  fs.mkdirSync(home)
  for await (const workload of (await SUITES[suite]())(home, settings)) {
    if (!settings.wanted(workload.name)) continue
    const result = { suite, ...(await measure(workload, Number(values.rounds) || undefined, values.quick)) }
    results.push(result)
    console.log(linesOf(result).join("\n"))
  }
  hollow(home)
}
if (values.json) fs.writeFileSync(values.json, `${JSON.stringify({ machine, results }, null, 2)}\n`)
if (values.chart) fs.writeFileSync(values.chart, chartOf(results))
