import { readFileSync } from "node:fs"
import { defineConfig } from "vitest/config"
import { textExtensions } from "./scripts/build/text-extensions.js"

const scriptsAsText = {
  name: "scripts-as-text",
  enforce: "pre",
  load: (id) =>
    textExtensions.some((extension) => id.endsWith(extension))
      ? `export default ${JSON.stringify(readFileSync(id, "utf8"))}`
      : undefined,
}

// The tests then run on another Node, such as one for arm64, while this one compiles them.
if (process.env.HYLA_TEST_NODE) {
  process.execPath = process.env.HYLA_TEST_NODE
  process.env.HYLA_KOFFI = process.env.HYLA_TEST_KOFFI
}

export default defineConfig({
  plugins: [scriptsAsText],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/run-folder.js"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Without isolation, a pool that may shrink ends workers that are still busy.
    minWorkers: 3,
    maxWorkers: 3,
    isolate: false,
  },
})
