import { expect, it } from "vitest"
import { whyUnsupported } from "../../../src/core/sync/planner/unsupported.ts"
import { foldOf, POSIX, traitsOf } from "../../../src/core/sync/traits.ts"

it("FAT32 holds a file of 4 GiB less one byte, and exFAT a larger one", () => {
  const why = (type, size) => whyUnsupported({ path: "film" }, { kind: "file", size }, traitsOf(type))
  expect([why("vfat", 2 ** 32 - 1), why("exfat", 2 ** 32)]).toEqual([undefined, undefined])
  expect(why("vfat", 2 ** 32)).toBe("FAT holds no file over 4.3 GB")
})

it("APFS takes both spellings of an accent for one name, exFAT only both cases, and neither ß for SS", () => {
  const same = (type, a, b) => foldOf(traitsOf(type))(a) === foldOf(traitsOf(type))(b)
  expect([same("apfs", "\u00e9", "E\u0301"), same("exfat", "\u00e9", "\u00c9")]).toEqual([true, true])
  expect([same("exfat", "\u00e9", "e\u0301"), same("exfat", "ß", "SS")]).toEqual([false, false])
})

it("any FUSE mount is a guess, and an unknown type is an ordinary disk", () => {
  expect(["fuse.sshfs", "fuseblk", "ext4"].map((type) => traitsOf(type).assumed)).toEqual([true, true, false])
  expect(traitsOf("constructor")).toBe(POSIX)
})
