import { createRequire } from "node:module"
import { build } from "esbuild"
import { common } from "./commands.js"

const ENTRY = `
  import { specOf } from "./src/shell/cli/framework/spec.ts"
  import { historyGroups } from "./src/shell/cli/history/groups.ts"
  import { hyla as root } from "./src/shell/cli/hyla.ts"
  export { manualOf } from "./src/shell/cli/framework/manual.ts"
  export const hyla = specOf(root)
  export const histories = Object.entries(historyGroups).map(([kind, group]) => [kind, specOf(group())])
`

/** Runs the commands' definitions, from which the manual pages and the quick history commands are made. */
export async function loadDefinitions() {
  const stdin = { contents: ENTRY, resolveDir: "." }
  const { outputFiles } = await build({ ...common, stdin, format: "cjs", write: false })
  const loaded = {}
  new Function("module", "require", outputFiles[0].text)(loaded, createRequire(import.meta.url))
  return loaded.exports
}
