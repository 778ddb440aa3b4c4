// Runs a property on pairs of trees that are written to a real file system.
import fs from "node:fs"
import fc from "fast-check"
import { inProcess } from "./in-process.ts"
import { isRoot, removeTree, scratch } from "./sandbox.ts"
import { tappedDisk } from "./tapped-disk.ts"
import { readTree, writeTree } from "./tree.ts"
import { treePair } from "./tree-pairs.ts"

/** HYLA_TEST_EFFORT=20 tries twenty times as many cases. */
export const EFFORT = Number(process.env.HYLA_TEST_EFFORT ?? 1)

/** Writes both trees below `place`. `from` and `to` are what they hold at the start. */
export const layOut = (place, trees) => {
  const source = writeTree(`${place}/source`, trees.source)
  const destination = writeTree(`${place}/destination`, trees.destination)
  const on = (disk) => inProcess(`${place}/state`, disk)
  return { place, source, destination, from: readTree(source), to: readTree(destination), on, hyla: on(tappedDisk()) }
}

/** Calls `body` with a fresh pair each time, and with a value of each arbitrary in `given`. */
export const onPairs = ({ pairs = treePair, given = {}, ...settings }, body) => {
  const place = `${scratch()}/case`
  const property = fc.asyncProperty(pairs, fc.record(given, { noNullPrototype: true }), (trees, values) =>
    body({ ...layOut(place, trees), ...values, trees }).finally(() =>
      isRoot ? fs.rmSync(place, { recursive: true }) : removeTree(place),
    ),
  )
  return fc.assert(property, { ...settings, numRuns: settings.numRuns * EFFORT })
}

/** The planner's flags, in any combination. */
export const anyOptions = fc
  .record({ delete: fc.boolean(), overwriteNewer: fc.boolean(), checksum: fc.boolean(), perms: fc.boolean() })
  .map((options) => ({ ...options, maxDelete: "all" }))

/** The tree without its hard links. */
export const unlinked = (node) =>
  node.kind === "folder" ? { ...node, children: mapValues(node.children, unlinked) } : { ...node, link: undefined }

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))

export const only = (tree, keep) =>
  Object.fromEntries(Object.entries(tree).filter(([path, entry]) => keep(path, entry)))

/** What `readTree` gave, without saying which names share a file. */
export const apartFromLinks = (tree) => mapValues(tree, (entry) => only(entry, (key) => key !== "sameAs"))

export const isBelow = (path, folder) => path.startsWith(`${folder}/`)

export const failures = ({ outcomes }) => outcomes.filter((outcome) => outcome?.result === "failed")
