import { createHash } from "node:crypto"
import { chmodSync, readdirSync, readFileSync } from "node:fs"
import { build } from "esbuild"
import { lazyBuiltins } from "./lazy-builtins.js"
import { textExtensions } from "./text-extensions.js"

export const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  loader: Object.fromEntries(textExtensions.map((extension) => [extension, "text"])),
  logLevel: "warning",
}

const script = { ...common, format: "cjs", outExtension: { ".js": ".cjs" }, external: ["koffi"] }

const quickCommandsIn = ({ commands }) =>
  commands
    .filter(({ name }) => ["add", "list", "query"].includes(name))
    .map(({ name, options, operands }) => ({ name, options, operands }))

/** Each file of src/shell/bundles becomes one script in dist, and each of src/shell/bin a launcher in dist/bin. */
export async function buildCommands({ histories }) {
  const quick = Object.fromEntries(histories.map(([kind, group]) => [kind, quickCommandsIn(group)]))
  await build({
    ...script,
    entryPoints: ["src/shell/bundles/*.ts"],
    outdir: "dist",
    minify: true,
    // For the stacks of HYLA_DEBUG=1.
    sourcemap: "external",
    sourcesContent: false,
    define: { QUICK_COMMANDS: JSON.stringify(quick) },
    plugins: [lazyBuiltins],
  })
  const hash = createHash("sha256")
  const bundles = readdirSync("dist").filter((name) => name.endsWith(".cjs"))
  for (const name of bundles.sort()) hash.update(readFileSync(`dist/${name}`))
  await build({
    ...script,
    entryPoints: ["src/shell/bin/*.ts"],
    outdir: "dist/bin",
    // An old Node must get far enough to say that it is too old.
    target: "node10",
    banner: { js: "#!/usr/bin/env node" },
    define: { BUILD_ID: JSON.stringify(hash.digest("hex").slice(0, 16)) },
  })
  for (const name of readdirSync("dist/bin")) chmodSync(`dist/bin/${name}`, 0o755)
}
