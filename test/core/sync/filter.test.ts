// Many patterns against one tree that has every name at every level.
import { execFile, execFileSync } from "node:child_process"
import fs from "node:fs"
import { promisify } from "node:util"
import fc from "fast-check"
import { expect, it } from "vitest"
import { Filter } from "../../../src/core/sync/filter/filter.ts"
import { parentOf } from "../../../src/core/sync/model/path.ts"
import { EFFORT } from "../../support/on-pairs.ts"
import { ignoreFile, NAMES, rsyncRules, rulesFrom } from "../../support/patterns.ts"
import { lacks } from "../../support/programs.ts"
import { scratch } from "../../support/sandbox.ts"
import { file, folder, readTree, writeTree } from "../../support/tree.ts"

const FOLDERS = [["a", "b", "é", "*"], ["a", "ab"], ["b"], []]
const level = (depth) =>
  folder(Object.fromEntries(NAMES.map((name) => [name, FOLDERS[depth].includes(name) ? level(depth + 1) : file()])))

const layOut = () => {
  const root = writeTree(`${scratch()}/tree`, level(0))
  const entries = Object.entries(readTree(root)).slice(1)
  const kept = (filter) =>
    entries.filter(([path, { kind }]) => !filter.hides(parentOf(path)) && !filter.excludes(path, kind === "folder"))
  return { root, kept }
}

it.skipIf(lacks("rsync"))("rules keep the paths that rsync lists", async () => {
  const { root, kept } = layOut()
  const agree = async (written) => {
    const rules = rulesFrom(written)
    const flags = written.map(([include, text]) => `--${include ? "include" : "exclude"}=${text}`)
    const { stdout } = await promisify(execFile)("rsync", ["-r8", "--list-only", ...flags, `${root}/`])
    const theirs = [...stdout.matchAll(/:\d\d:\d\d (.*)/g)].map(([, path]) => path).slice(1)
    expect(
      kept(new Filter(rules, []))
        .map(([path]) => path)
        .sort(),
      flags.join(" "),
    ).toEqual(theirs.sort())
  }
  // Side by side, since rsync mostly sleeps.
  const cases = fc.sample(rsyncRules, 100 * EFFORT)
  while (cases.length > 0) await Promise.all(cases.splice(0, 10).map(agree))
})

it.skipIf(lacks("git"))("nested ignore files keep the files that git would add", () => {
  const { root, kept } = layOut()
  const env = {
    PATH: process.env.PATH,
    HOME: root,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_DIR: `${root}.git`,
    GIT_WORK_TREE: root,
  }
  const git = (...args) => execFileSync("git", args, { env, cwd: root, encoding: "utf8" })
  git("init", "-q", "--template=")
  const property = fc.property(fc.record({ ".": ignoreFile, a: ignoreFile, "é/a": ignoreFile }), (texts) => {
    for (const [path, text] of Object.entries(texts)) fs.writeFileSync(`${root}/${path}/.gitignore`, text)
    const theirs = git("ls-files", "-z", "--others", "--exclude-standard", "--exclude=.gitignore")
      .split("\0")
      .slice(0, -1)
    const ours = kept(new Filter([], Object.entries(texts))).flatMap(([path, { kind }]) =>
      kind === "file" ? path : [],
    )
    expect(ours.sort()).toEqual(theirs.sort())
  })
  fc.assert(property, { numRuns: 100 * EFFORT })
})

it("the user's rules come before the ignore files", () => {
  const filter = new Filter([{ include: true, pattern: "keep.log" }], [[".", "*.log"]])
  expect(["keep.log", "other.log"].map((path) => filter.excludes(path, false))).toEqual([false, true])
})
