// Random trees that are related: the destination is the source, disturbed. Unrelated trees would share no path.
import fc from "fast-check"
import { bytesToText } from "../../src/core/text/bytes.ts"
import { isRoot } from "./sandbox.ts"
import { file, folder, symlink, TIME } from "./tree.ts"

const textOf = (bytes) => fc.uint8Array(bytes).map(bytesToText)

export const anyName = textOf({ minLength: 1, maxLength: 6 }).filter((name) => !/[/\0]|^\.\.?$/.test(name))
const name = fc.oneof({ weight: 4, arbitrary: fc.constantFrom("a", "b", "c", "d e", "é") }, anyName)
const content = fc.oneof(fc.constantFrom("", "one", "two", "three"), textOf({ maxLength: 40 }))
const time = fc.constantFrom(TIME - 100, TIME, TIME + 100)

// Only root can read whatever the mode.
const modeWith = (needed) =>
  fc.oneof(fc.constantFrom(0o644, 0o755, 0o500), fc.nat(0o7777)).map((mode) => (isRoot ? mode : mode | needed))

const anyFile = fc
  .tuple(content, modeWith(0o400), time, fc.option(fc.constantFrom("x", "y"), { freq: 2, nil: undefined }), fc.nat(2))
  .map(([bytes, mode, time, link, odds]) => file(bytes, { mode, time, link: odds === 0 ? link : undefined }))
const anySymlink = fc
  .tuple(fc.oneof(name, fc.constantFrom("..", "../a", ".")), time)
  .map(([to, time]) => symlink(to, { time }))

const anyFolder = (depth) =>
  fc
    .tuple(fc.array(fc.tuple(name, anyNode(depth - 1)), { maxLength: 5 }), modeWith(0o500), time)
    .map(([children, mode, time]) => folder(Object.fromEntries(children), { mode, time }))

const anyNode = (depth) =>
  fc.oneof(
    { weight: 4, arbitrary: anyFile },
    anySymlink,
    ...(depth > 0 ? [{ weight: 2, arbitrary: anyFolder(depth) }] : []),
  )

const disturbance = fc.oneof(
  { weight: 4, arbitrary: fc.constant({ what: "nothing" }) },
  fc.constant({ what: "remove" }),
  fc.record({ what: fc.constant("rename"), to: name }),
  fc.record({ what: fc.constant("replace"), node: anyNode(1) }),
  fc.record({ what: fc.constant("add"), to: name, node: anyNode(1) }),
  { weight: 2, arbitrary: fc.record({ what: fc.constant("edit"), content, time }) },
  fc.record({ what: fc.constant("touch"), time }),
  { weight: 2, arbitrary: fc.record({ what: fc.constant("chmod"), mode: modeWith(0o500) }) },
)

const disturb = (node, next) => {
  if (node.kind !== "folder") return node
  const children = Object.entries(node.children).flatMap(([key, original]) => {
    const { what, to, node: other, ...changes } = next()
    const child = disturb(original, next)
    if (what === "remove") return []
    if (what === "replace") return [[key, other]]
    if (what === "rename") return [[to, child]]
    if (what === "add")
      return [
        [to, other],
        [key, child],
      ]
    return [[key, { ...child, ...changes, ...(what === "edit" && { link: undefined }) }]]
  })
  return { ...node, children: Object.fromEntries(children) }
}

const disturbances = fc.array(disturbance, { minLength: 12, maxLength: 12 })

const disturbed = (tree, all) => {
  let used = 0
  return disturb(tree, () => all[used++ % all.length])
}

/** A tree, and what it has become after each of a few rounds of changes. */
export const treeSeries = fc
  .tuple(anyFolder(3), fc.array(disturbances, { minLength: 2, maxLength: 4 }))
  .map(([first, rounds]) => rounds.reduce((trees, round) => [...trees, disturbed(trees.at(-1), round)], [first]))

/** `{ source, destination }`: any bytes in names and contents, all modes, hard links, and kinds that clash. */
export const treePair = fc
  .tuple(anyFolder(3), disturbances, time)
  .map(([source, all, time]) => ({ source, destination: { ...disturbed(source, all), time } }))
