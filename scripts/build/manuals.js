import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { build } from "esbuild"
import { common } from "./commands.js"

const ENTRY = `
  export { manualOf } from "./src/shell/cli/framework/manual.ts"
  export { historyGroups } from "./src/shell/cli/history/groups.ts"
  export { hyla } from "./src/shell/cli/hyla.ts"
`

/** A manual page for each program, from the definitions that its command line is read by. */
export async function buildManuals() {
  const { outputFiles } = await build({
    ...common,
    stdin: { contents: ENTRY, resolveDir: "." },
    format: "cjs",
    write: false,
  })
  const loaded = {}
  new Function("module", "require", outputFiles[0].text)(loaded, createRequire(import.meta.url))
  const { manualOf, historyGroups, hyla } = loaded.exports
  const { version } = JSON.parse(readFileSync("package.json", "utf8"))
  const programs = [hyla, ...Object.values(historyGroups)]
  mkdirSync("dist/man", { recursive: true })
  for (const program of programs) {
    const others = programs.filter((other) => other !== program).map(({ name }) => name)
    writeFileSync(`dist/man/${program.name}.1`, manualOf(program, version, others))
  }
}
