import { describe, expect, it } from "vitest"
import { diskBox } from "../../support/disks/box.ts"
import { lacks } from "../../support/programs.ts"
import { manyFiles, OLDER } from "../../support/sync-box.ts"

const withVersions = (count) =>
  diskBox({ src: manyFiles(count), dest: manyFiles(count, "f", { content: "old", ...OLDER }) })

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
