import { execFileSync } from "node:child_process"
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { build } from "esbuild"
import { common } from "./commands.js"

// Effect stays outside, so that the program and the library share one copy of it.
const library = { ...common, format: "esm", external: ["effect", "koffi"] }
const OWN_FOLDER = `import { fileURLToPath as pathOfUrl } from "node:url"
const __dirname = pathOfUrl(new URL(".", import.meta.url))`

/** Copies a declaration file, and those that it imports. The others are of no use to anyone. */
function copyReachable(from, path, seen) {
  if (seen.has(path)) return
  seen.add(path)
  cpSync(join(from, path), join("dist/types", path))
  for (const [, imported] of readFileSync(join(from, path), "utf8").matchAll(/"(\.[^"]*)\.ts"/g)) {
    copyReachable(from, join(dirname(path), `${imported}.d.ts`), seen)
  }
}

/** `hyla` and `hyla/core`, with their types. */
export async function buildLibrary() {
  await build({ ...library, entryPoints: ["src/core/index.ts"], outfile: "dist/core.js", platform: "neutral" })
  await build({ ...library, entryPoints: ["src/shell/index.ts"], outfile: "dist/index.js", banner: { js: OWN_FOLDER } })
  const declarations = mkdtempSync(join(tmpdir(), "hyla-types-"))
  try {
    const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--rootDir", "src"]
    execFileSync("node_modules/.bin/tsc", [...flags, "--outDir", declarations], { stdio: "inherit" })
    const seen = new Set()
    for (const entry of ["core/index.d.ts", "shell/index.d.ts"]) copyReachable(declarations, entry, seen)
  } finally {
    rmSync(declarations, { recursive: true })
  }
}
