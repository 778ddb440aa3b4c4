import { spawnSync } from "node:child_process"
import { existsSync } from "node:fs"
import { describe, expect, it } from "vitest"
import {
  CONSTANTS,
  DIRENT,
  INOTIFY,
  STATVFS,
  STATX,
  STATX_BYTES,
  UTIME_NOW,
} from "../../../src/shell/disk/linux/abi.ts"
import { lacks } from "../../support/programs.ts"

const CROSS = "/usr/aarch64-linux-gnu/include"
const KERNEL_HEADERS = ["fcntl", "fs", "inotify", "limits", "stat"].map((name) => `linux/${name}.h`)

/** The compiler's complaints. Each claim is a C expression and its value. */
const check = (headers, claims, flags = []) => {
  const includes = ["stddef.h", ...headers].map((header) => `#include <${header}>`)
  const assertions = claims.map(([what, value]) => `_Static_assert((${what}) == ${value}, "${what}");`)
  const input = ["#define _GNU_SOURCE", ...includes, ...assertions].join("\n")
  return spawnSync("gcc", ["-fsyntax-only", ...flags, "-xc", "-"], { input, encoding: "utf8" }).stderr
}

const offsets = (struct, fields) => Object.entries(fields).map(([field, at]) => [`offsetof(${struct}, ${field})`, at])

describe.skipIf(lacks("gcc") || !existsSync(CROSS))("the numbers that the Linux disk passes to C", () => {
  const claims = [
    ...Object.entries({ ...CONSTANTS, ...INOTIFY }),
    ...offsets("struct inotify_event", { wd: 0, mask: 4, len: 12, name: 16 }),
    ...offsets("struct statx", STATX),
    ...offsets("struct statx_timestamp", { tv_sec: 0, tv_nsec: 8 }),
    ["sizeof(struct statx)", STATX_BYTES],
  ]

  it("are those of this machine's kernel", () => expect(check(KERNEL_HEADERS, claims)).toBe(""))

  it("are those of arm64", () => {
    // O_DIRECTORY differs between the two, which shows whose headers were read.
    expect(check(KERNEL_HEADERS, [...claims, ["O_DIRECTORY", 0o40000]], ["-I", CROSS])).toBe("")
  })

  it("are those of the C library, where the kernel's headers are silent", () => {
    const own = [
      ...offsets("struct dirent64", DIRENT),
      ...offsets("struct statvfs", STATVFS),
      ...offsets("struct timespec", { tv_sec: 0, tv_nsec: 8 }),
      ["sizeof(struct timespec)", 16],
      ["UTIME_NOW", UTIME_NOW],
    ]
    expect(check(["dirent.h", "sys/stat.h", "sys/statvfs.h"], own)).toBe("")
  })

  it("would be caught if they were wrong", () => {
    expect(check(KERNEL_HEADERS, [["O_PATH", 1]])).toContain("static assertion failed")
  })
})
