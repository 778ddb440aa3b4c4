import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { isLeftover } from "../../../src/core/sync/own-names.ts"
import { diskBox } from "../../support/disks/box.ts"
import { lacks } from "../../support/programs.ts"
import { manyFiles, OLDER } from "../../support/sync-box.ts"

const withVersions = (count) =>
  diskBox({ src: manyFiles(count), dest: manyFiles(count, "f", { content: "old", ...OLDER }) })

// The kill comes some time after the nth change that the kernel reports in the destination. A file makes about five.
it.each([
  [1, "apply src/"],
  [700, "undo"],
  [1400, "apply src/"],
  [2100, "undo"],
])("after kill -9 at change %i every file is whole, and `%s` puts all right", async (nth, next) => {
  const { start, ok, at, tree, contents } = withVersions(500)
  const before = tree("dest")
  const { child, ended } = start("hyla", ["sync", "apply", "src/", "dest"])
  let changes = 0
  const watcher = fs.watch(at("dest"), () => ++changes === nth && child.kill("SIGKILL"))
  await ended
  watcher.close()
  const files = Object.entries(contents("dest")).filter(([name]) => !isLeftover(name))
  expect(files.map(([name, text]) => text === "old" || text === name)).toEqual(Array(500).fill(true))
  ok(`${next} dest`)
  expect(tree("dest")).toEqual(next === "undo" ? before : tree("src"))
})

describe.skipIf(lacks("strace"))("the kernel sees", () => {
  const LETTERS = Object.entries({
    J: /fsync\(.*journal/,
    w: /(pwrite64|copy_file_range)\(.*\.tmp>/,
    f: /fsync\(.*\.tmp>/,
    k: / linkat\(/,
    r: /renameat2?\(.*\.tmp"/,
    D: /fsync\(.*\/dest>/,
    S: /syncfs\(/,
  })

  /** A letter for each call that matters, in order. */
  const traced = (count, flag = "") => {
    const { script, text } = withVersions(count)
    const calls = "pwrite64,copy_file_range,fsync,syncfs,renameat,renameat2,linkat"
    script(`strace -f --seccomp-bpf -y -o trace -e trace=${calls} hyla sync apply ${flag} src/ dest`)
    const letterOf = (line) => LETTERS.find(([, pattern]) => pattern.test(line))?.[0] ?? ""
    return text("trace").split("\n").map(letterOf).join("")
  }

  it("for a few files: the journal flushed; each written, flushed, kept and renamed; the folder flushed", () => {
    expect(traced(3)).toMatch(/^J(w+fkr){3}D$/)
  })

  it("for many: the journal flushed; all written and kept; the disk flushed; all renamed; the disk flushed", () => {
    expect(traced(40)).toMatch(/^J(w+k){40}Sr{40}S$/)
  })

  it("no flush under --no-fsync", () => expect(traced(3, "--no-fsync")).toMatch(/^(w+kr){3}$/))
})
