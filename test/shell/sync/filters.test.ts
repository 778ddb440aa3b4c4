import { execFileSync } from "node:child_process"
import fc from "fast-check"
import { expect, it } from "vitest"
import { MIRROR } from "../../support/in-process.ts"
import { mapValues, onPairs } from "../../support/on-pairs.ts"
import { ignoreFile, NAMES, rsyncRules, rulesFrom } from "../../support/patterns.ts"
import { lacks } from "../../support/programs.ts"
import { tappedDisk } from "../../support/tapped-disk.ts"
import { contentsOf, file, folder, readTree, symlink } from "../../support/tree.ts"

const name = fc.constantFrom(...NAMES)
const tree = (depth) =>
  fc
    .dictionary(
      name,
      depth === 0
        ? fc.constant(file())
        : fc.oneof(fc.constantFrom(file(), symlink(".")), { weight: 2, arbitrary: tree(depth - 1) }),
      { minKeys: 2, maxKeys: 4 },
    )
    .map((children) => folder(children))

it.skipIf(lacks("rsync"))("a mirror with filters copies, deletes and spares what rsync does", () => {
  const pairs = fc.record({ source: tree(2), destination: tree(1) }).map(({ source, destination }) => ({
    // No kinds clash, since rsync lets a source's file replace an excluded folder.
    source: folder({ ...source.children, both: folder({}) }),
    destination: folder({ both: destination }),
  }))
  const given = { written: rsyncRules }
  return onPairs({ pairs, given, numRuns: 20 }, async ({ place, source, destination, hyla, written }) => {
    const rules = rulesFrom(written)
    execFileSync("cp", ["-a", destination, `${place}/theirs`])
    const flags = written.map(([include, text]) => `--${include ? "include" : "exclude"}=${text}`)
    execFileSync("rsync", ["-a", "--delete", ...flags, `${source}/`, `${place}/theirs`], { stdio: "pipe" })
    await hyla.apply(source, destination, { ...MIRROR, rules }, { undo: false })
    expect(Object.keys(readTree(destination))).toEqual(Object.keys(readTree(`${place}/theirs`)))
    expect((await hyla.plan(source, destination, { ...MIRROR, rules })).actions).toEqual([])
  })
})

it.skipIf(lacks("git"))("--gitignore copies the files that git would add", () => {
  const pairs = fc.tuple(tree(2), fc.array(ignoreFile, { minLength: 5, maxLength: 5 })).map(([top, files]) => {
    let used = 0
    const withFiles = (node) =>
      node.kind === "folder"
        ? folder({ ".gitignore": file(files[used++ % files.length]), ...mapValues(node.children, withFiles) })
        : node
    return { source: withFiles(top), destination: {} }
  })
  return onPairs({ pairs, numRuns: 20 }, async ({ place, source, destination, hyla }) => {
    const env = {
      PATH: process.env.PATH,
      HOME: place,
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_DIR: `${place}/git`,
      GIT_WORK_TREE: source,
    }
    const git = (...args) => execFileSync("git", args, { env, cwd: source, encoding: "utf8" })
    git("init", "-q", "--template=")
    const theirs = git("ls-files", "-z", "--others", "--exclude-standard").split("\0").slice(0, -1)
    const { actions } = await hyla.plan(source, destination, { gitignore: true })
    const ours = actions.filter(({ action }) => action === "copy" || action === "symlink").map(({ path }) => path)
    expect(ours.sort()).toEqual(theirs.sort())
  })
})

it("an excluded folder is entered on neither side, and what a .gitignore names is not deleted", () => {
  const heavy = { cache: folder({ x: file("x") }), modules: folder({ y: file("y") }) }
  const source = { ...heavy, ".gitignore": file("modules/\n*.log\n") }
  const destination = { ...heavy, gone: folder({ "a.log": file("log"), b: file("b") }) }
  return onPairs({ pairs: fc.constant({ source, destination }), numRuns: 1 }, async ({ source, destination, on }) => {
    const entered = []
    const disk = tappedDisk(({ method, args }, proceed) => (method === "enter" && entered.push(args[0]), proceed()))
    await on(disk).apply(source, destination, {
      ...MIRROR,
      gitignore: true,
      rules: [{ include: false, pattern: "cache" }],
    })
    expect(entered).toContain("gone")
    expect(entered.filter((name) => name in heavy)).toEqual([])
    expect(Object.keys(contentsOf(destination))).toEqual([".gitignore", "cache/x", "gone/a.log", "modules/y"])
  })
})
