import fs from "node:fs"
import { expect } from "vitest"
import { sandbox } from "./sandbox.ts"
import { contentsOf, file, readTree, TIME, writeTree } from "./tree.ts"

export const OLDER = { time: TIME - 100 }
export const NEWER = { time: TIME + 100 }

/** So many files, no two with the same bytes. */
export const manyFiles = (count, prefix = "f", extras = {}) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [prefix + index, file(prefix + index, extras)]))

export const jsonLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line))

/** A sandbox with these trees in its HOME. Command lines are written as for bash, after `hyla sync`. */
export const syncBox = (trees, settings) => {
  const box = sandbox(settings)
  const at = (path) => `${box.home}/${path}`
  const write = (more) => {
    for (const [path, tree] of Object.entries(more)) writeTree(at(path), tree)
    box.handOver()
  }
  write(trees)
  const sync = (line, options) => box.sh(`set -o pipefail; hyla sync ${line}`, options)
  return {
    ...box,
    at,
    write,
    sync,
    tree: (path) => readTree(at(path)),
    contents: (path) => contentsOf(at(path)),
    text: (path) => fs.readFileSync(at(path), "utf8"),
    /** Runs a line that must succeed without a warning, and gives its output. */
    ok: (line, options) => {
      const { status, stdout, stderr } = sync(line, options)
      expect({ status, stderr }, line).toEqual({ status: 0, stderr: "" })
      return stdout
    },
    /** Runs a line that must end with this status and change none of the trees, and gives its one line of error. */
    stops: (status, line, options) => {
      const look = () => [
        fs.readdirSync(box.home).filter((name) => name[0] !== "."),
        ...Object.keys(trees).map((path) => readTree(at(path))),
      ]
      const before = look()
      const result = sync(line, options)
      expect(result, line).toMatchObject({ status, stderr: expect.stringMatching(/^hyla sync \w+: .*\n$/) })
      expect(look(), line).toEqual(before)
      return result.stderr
    },
    /** The lines of a plan, each as `action path reason`, without the folder times that only follow. */
    planned: (line) =>
      jsonLines(sync(`plan --json ${line}`).stdout)
        .filter(({ type, reason }) => type === "action" && reason !== "contents-changed")
        .map(({ action, path, reason }) => `${action} ${path} ${reason}`),
  }
}
