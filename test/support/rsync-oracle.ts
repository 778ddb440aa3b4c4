// Runs one command line under rsync and under `hyla rsync`, each on its own copy of the same trees.
import fs from "node:fs"
import { expect } from "vitest"
import { readTree, TIME, writeTree } from "./tree.ts"

/** What neither tool has set has the time of its run. */
const withoutRunTimes = (tree) =>
  Object.fromEntries(
    Object.entries(tree).map(([path, entry]) => [
      path,
      { ...entry, time: entry.time > BigInt(TIME + 1e6) * 10n ** 9n ? "now" : entry.time },
    ]),
  )

const linesOf = (text) => text.split("\n").filter(Boolean).sort()

/**
 * `trees` are written below `box.home/work`, where the line runs, and `prepare` may add to them. A host's paths should
 * start with `$PWD`. Gives what each tool left and printed, once hyla's run has been undone and found to leave no trace.
 */
export const underBoth = async (box, trees, line, { prepare, undo = "dest" } = {}) => {
  const work = `${box.home}/work`
  const start = (script) =>
    box.start("bash", ["-c", `umask 022; cd work; ${script}`], { env: { LC_ALL: "C.UTF-8" } }).ended
  const under = async (command) => {
    fs.rmSync(work, { recursive: true, force: true })
    writeTree(work, trees)
    if (prepare) expect(await start(prepare)).toMatchObject({ status: 0, stderr: "" })
    const before = readTree(`${work}/${undo}`)
    const { status, stdout, stderr } = await start(`${command} ${line}`)
    const { ".": _, ...tree } = withoutRunTimes(readTree(work))
    return { status, stdout, stderr, lines: linesOf(stdout), tree, before }
  }
  const [theirs, ours] = [await under("timeout 20 rsync"), await under("hyla rsync")]
  const address = /far:\S*$/.test(line) ? `far:${work}/${undo}` : undo
  const { stderr } = await start(`hyla sync undo ${address}; hyla sync forget -q ${address}`)
  const undone = readTree(`${work}/${undo}`)
  return { theirs, ours, undone, undoErrors: stderr.replace(/.*nothing to undo.*\n/, "") }
}

const described = (tree) => Object.entries(tree).map(([path, entry]) => `${path}: ${Object.values(entry).join(" ")}`)

export const expectSameTree = ({ theirs, ours, undone, undoErrors }) => {
  const said = `${ours.stderr}, where rsync says: ${theirs.stderr}`
  expect(described(ours.tree), said).toEqual(described(theirs.tree))
  expect(ours.status, said).toBe(theirs.status)
  expect(described(undone), undoErrors).toEqual(described(ours.before))
}
