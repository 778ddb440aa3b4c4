// rsync itself says what is right. What is left out of the draws here is a row in docs/from-rsync.md.
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { EFFORT } from "../../support/on-pairs.ts"
import { lacks } from "../../support/programs.ts"
import { twoMachines } from "../../support/remote.ts"
import { expectSameTree, underBoth } from "../../support/rsync-oracle.ts"
import { isRoot, sandbox } from "../../support/sandbox.ts"
import { file, folder } from "../../support/tree.ts"
import { treeSeries } from "../../support/tree-pairs.ts"

/** `@` stands for the host, if that side has one. */
const SHAPES = [
  ["@src/", "@dest"],
  ["@src/", "@dest/"],
  ["@src/.", "@dest"],
  ["@src", "@dest/"],
  ["@src/", "@new"],
  ["@src/ @other/", "@dest"],
  ["@other/ @src/a @src/b", "@dest/"],
  ["@src/[a-c]", "@dest/"],
  ["@src/sub/..", "@dest"],
  ["@src/sub/f", "@dest/a"],
  ["@src/sub/f", "@dest/renamed"],
  ["-R @src/./sub/f @other/./sub", "@dest"],
  ["-R @src/./", "@dest"],
  ["--files-from=list @src", "@dest"],
  ["-r --files-from=list @src/", "@dest"],
]
const BASES = ["-a", "-a", "-a", "-r", "-rt", "-rlt", "-rlp", "-dlpt", "-a --no-p", "-a --no-t", "-lptgo"]
const EXTRAS = [
  ..."--delete --delete --delete --delete-after --delete-excluded --force -u -c -I -O -J -E -m -k -L -z --size-only".split(
    " ",
  ),
  ..."--existing --ignore-existing --safe-links --min-size=3 --max-size=3 --delay-updates --modify-window=100".split(
    " ",
  ),
  ..."--exclude=a --exclude=/b --exclude=c/ --exclude=sub/f --include=a --include=*/ --exclude=[bc] -F -FF -C".split(
    " ",
  ),
  ..."--chmod=D750,F640 --chmod=go-w,a+X --chmod=u=rwx,Fg= --link-dest=../other --no-l --no-g".split(" "),
  ...["P a", "H b", "R a", "S c", "-! */", "-p c", ":- ignore", ":n- ignore", ":e .rsync-filter", "!"].map(
    (rule) => `-f '${rule}'`,
  ),
  ...(isRoot ? ["--chown=1:2"] : []),
]

/** No set-id bits, which hyla drops where the owner changes, and no hard links, which have tests of their own. */
const plain = (node) => ({
  ...node,
  link: undefined,
  // Under -L, rsync would go round such a loop for hours.
  ...(node.target?.startsWith(".") && { target: `${node.target}/../../nowhere` }),
  ...(node.mode !== undefined && { mode: (node.mode & 0o777) | (isRoot ? 0 : 0o700) }),
  ...(node.children && {
    children: Object.fromEntries(Object.entries(node.children).map(([name, child]) => [name, plain(child)])),
  }),
})

const furnished = (tree, rules) => {
  const sub = folder({ f: file(rules), a: file(), ignore: file("a\n"), core: file() })
  return plain({ ...tree, children: { ...tree.children, sub, ".rsync-filter": file(rules), ignore: file("b\n") } })
}

const anyCase = fc.record({
  series: treeSeries,
  shape: fc.constantFrom(...SHAPES),
  base: fc.constantFrom(...BASES),
  extras: fc.uniqueArray(fc.constantFrom(...EXTRAS), { maxLength: 4 }),
})

const check = async (box, { series, shape, base, extras }, remote) => {
  // rsync itself refuses the first, and under the second deletes folders that it has not looked into.
  fc.pre(!(remote === 0 && shape[0].endsWith("..")) && !(extras.includes("-m") && !/^-[ar]/.test(base)))
  const [src, dest, other] = [
    furnished(series[0], "- a\n"),
    furnished(series[1], "- c\n"),
    furnished(series[2], "- a\n"),
  ]
  const trees = {
    src,
    dest: { ...dest, children: { ...dest.children, ...(shape[0].endsWith("src") && { src: dest }) } },
    other,
    list: file("a\n./b\nsub/f\nsub/\n"),
  }
  const [from, to] = shape.map((words, side) => words.replaceAll("@", side === remote ? "far:$PWD/" : ""))
  const line = `-i --max-delete=1000 ${base} ${extras.map((each) => each.replace(/=([^ ]*[*[].*)/, "='$1'")).join(" ")} ${from} ${to}`
  const undo = to.endsWith("new") ? "new" : to.endsWith("/a") && dest.children.a?.kind === "folder" ? "dest/a" : "dest"
  const ended = await underBoth(box, trees, line, { undo })
  // rsync deletes what it has come to before it meets the error, and even when a source is missing.
  if (ended.ours.stderr.includes("nothing is deleted")) return void expect(ended.theirs.status).toBe(23)
  expectSameTree(ended)
  if (ended.theirs.status === 0) expect(itemsOf(ended.ours), line).toEqual(itemsOf(ended.theirs))
}

/** Whether a folder's time is named depends on when rsync gets round to deleting in it. */
const itemsOf = ({ lines }) =>
  lines.filter((line) => /^([<>ch.*]\S|created)/.test(line) && !/^(cannot|\.d\.\.t\.{6})/.test(line))

describe.skipIf(lacks("rsync"))("hyla rsync gives rsync's tree, exit code and items, and is undone", () => {
  const timeout = 120_000 * EFFORT

  it("on one machine", { timeout }, () => {
    const box = sandbox()
    const property = fc.asyncProperty(anyCase, (drawn) => check(box, drawn))
    return fc.assert(property, { numRuns: 25 * EFFORT, endOnFailure: true })
  })

  it.skipIf(lacks("sshd", "ssh"))("to a host and from one", { timeout }, async () => {
    const box = await twoMachines()
    const property = fc.asyncProperty(anyCase, fc.nat(1), (drawn, remote) => check(box, drawn, remote))
    await fc.assert(property, { numRuns: 8 * EFFORT, endOnFailure: true })
  })
})
