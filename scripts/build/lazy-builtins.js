import { createRequire } from "node:module"

const require = createRequire(import.meta.url)

/** Each takes some milliseconds to load, in every thread, and most runs use none of them. */
const SLOW = /^node:(child_process|crypto|readline|tty|v8|zlib)$/

/** esbuild copies all exports of a module for each file that imports it, which for these adds up to milliseconds. */
const COMMON = /^node:(fs|os|path)$/

const passedOn = (id) => `export { default, ${Object.keys(require(id)).join(", ")} } from "${id}"`

const standIn = (id) => `
  let loaded
  for (const name of ${JSON.stringify(Object.keys(require(id)))}) {
    Object.defineProperty(exports, name, { enumerable: true, get: () => (loaded ??= require("${id}"))[name] })
  }`

/** An esbuild plugin: a slow module of Node's is loaded when one of its exports is first used, and a common one once. */
export const lazyBuiltins = {
  name: "lazy-builtins",
  setup(build) {
    for (const [filter, sourceOf] of [
      [SLOW, standIn],
      [COMMON, passedOn],
    ]) {
      build.onResolve({ filter }, ({ path, namespace }) =>
        namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
      )
      build.onLoad({ filter, namespace: "lazy" }, ({ path }) => ({ contents: sourceOf(path) }))
    }
  },
}
