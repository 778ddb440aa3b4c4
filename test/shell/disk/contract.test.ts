import { describe, expect, it, onTestFinished } from "vitest"
import { readFully, writeFully } from "../../../src/shell/disk/bytes.ts"
import { Cursor } from "../../../src/shell/disk/cursor.ts"
import { closing } from "../../../src/shell/disk/disk.ts"
import { portableDisk } from "../../../src/shell/disk/portable/disk.ts"
import { memoryDisk } from "../../support/disks/memory.ts"
import { defaultDisk } from "../../support/in-process.ts"
import { scratch } from "../../support/sandbox.ts"

const codeOf = (call) => {
  try {
    call()
  } catch (error) {
    return error.code
  }
}
const put = (folder, name, text) => closing(folder.createFile(name), (file) => writeFully(file, Buffer.from(text), 0))
const get = (folder, name) =>
  closing(folder.openFile(name), (file) => Buffer.from(readFully(file, new Uint8Array(100), 0)).toString())

it.runIf(process.platform === "linux")("Linux gets the Linux disk", () => expect(defaultDisk).not.toBe(portableDisk))

it("runs on the Node that was asked for", () =>
  expect(process.execPath).toBe(process.env.HYLA_TEST_NODE ?? process.argv[0]))

describe.each([
  ["default", () => [defaultDisk, scratch()]],
  ["portable", () => [portableDisk, scratch()]],
  ["in-memory", () => [memoryDisk(), "/"]],
])("the %s disk", (_, make) => {
  /** An open folder that holds the file `file`, the folder `folder`, and a symlink to each. */
  const furnished = () => {
    const [disk, path] = make()
    const root = disk.open(path)
    onTestFinished(() => root.close())
    put(root, "file", "old")
    root.mkdir("folder", 0o700)
    for (const name of ["file", "folder"]) root.symlink(`to-${name}`, name)
    return { disk, path, root }
  }

  it("lists and examines each kind of entry, and follows no symlink", () => {
    const { root } = furnished()
    expect(root.list().toSorted()).toEqual(["file", "folder", "to-file", "to-folder"])
    expect(root.examine("file")).toMatchObject({ kind: "file", size: 3, mode: 0o600, inode: undefined })
    expect(root.examine("folder")).toMatchObject({ kind: "folder", mode: 0o700, inode: expect.any(String) })
    expect(root.examine("to-folder")).toMatchObject({ kind: "symlink", target: "folder" })
    expect(root.examine("missing")).toBeUndefined()
  })

  it.each(["caf\udce9", "line\nbreak", "\ufffd", "-", "x".repeat(255)])("takes the name %j", (name) => {
    const { root } = furnished()
    closing(root.enter("folder"), (folder) => {
      put(folder, name, "bytes")
      expect([folder.list(), get(folder, name)]).toEqual([[name], "bytes"])
    })
    root.symlink("link", name)
    expect(root.examine("link").target).toBe(name)
  })

  it.each([
    ["ENOTDIR", (root) => root.enter("to-folder")],
    ["ENOTDIR", (root) => root.enter("file")],
    ["ENOENT", (root) => root.enter("missing")],
    ["ELOOP", (root) => root.openFile("to-file")],
    ["ELOOP", (root) => root.reopenFile("to-file")],
    ["EEXIST", (root) => root.createFile("file")],
    ["EEXIST", (root) => root.createFile("to-file")],
    ["EEXIST", (root) => root.mkdir("folder", 0o700)],
    ["EEXIST", (root) => root.symlink("file", "x")],
    ["EEXIST", (root) => root.link("file", root, "to-file")],
    ["EEXIST", (root) => root.move("file", root, "to-file")],
    ["EEXIST", (root) => root.move("to-file", root, "file")],
    ["ENOENT", (root) => root.move("missing", root, "new")],
    ["EISDIR", (root) => root.replace("file", root, "folder")],
    ["ENOTDIR", (root) => root.rmdir("to-folder")],
    ["ENAMETOOLONG", (root) => root.createFile("x".repeat(256))],
  ])("answers %s to %s, and changes nothing", (code, call) => {
    const { root } = furnished()
    expect(codeOf(() => call(root))).toBe(code)
    expect([root.list().length, get(root, "file")]).toEqual([4, "old"])
  })

  it("links, moves, replaces and removes", () => {
    const { root } = furnished()
    closing(root.enter("folder"), (folder) => {
      root.link("file", folder, "twin")
      expect(folder.examine("twin").inode).toBe(root.examine("file").inode ?? "some inode")
      put(folder, "new", "new")
      folder.replace("new", root, "file")
      folder.move("twin", folder, "kept")
      expect([get(root, "file"), get(folder, "kept"), folder.list()]).toEqual(["new", "old", ["kept"]])
      expect(codeOf(() => root.rmdir("folder"))).toBe("ENOTEMPTY")
      folder.unlink("kept")
    })
    root.rmdir("folder")
    expect(root.examine("folder")).toBeUndefined()
  })

  it.each([[[-86_400, 250_000_000]], [[0, 0]], [[7_258_118_400, 500_000_000]], [[1_600_000_000, 999_999_999]]])(
    "sets the time %j, of a symlink and not of its target",
    (time) => {
      const { root, disk } = furnished()
      const target = root.examine("file").time
      closing(root.hold("to-file"), (link) => link.touch(time))
      const [seconds, nanos] = root.examine("to-file").time
      expect([seconds, root.examine("file").time]).toEqual([time[0], target])
      expect(Math.abs(nanos - time[1])).toBeLessThan(disk.resolution)
    },
  )

  it("sets a mode and leaves the bytes", () => {
    const { root } = furnished()
    closing(root.hold("file"), (file) => file.chmod(0o4751))
    expect([root.examine("file").mode, get(root, "file")]).toEqual([0o4751, "old"])
  })

  it("keeps extended attributes, or says that it cannot", () => {
    const { root, disk } = furnished()
    closing(root.hold("file"), (file) => {
      expect(codeOf(() => file.setXattr("user.a", "AP8="))).toBe(disk.hasXattrs ? undefined : "ENOTSUP")
      if (!disk.hasXattrs) return
      expect(file.xattrs()).toEqual({ "user.a": "AP8=" })
      file.setXattr("user.a", null)
      expect(file.xattrs()).toBeUndefined()
    })
  })

  it("leaves no data out of a file's ranges", () => {
    const { root } = furnished()
    closing(root.createFile("holes"), (file) => {
      for (const position of [0, 100_000]) writeFully(file, Uint8Array.of(1), position)
      file.truncate(200_000)
      const ranges = [...file.dataRanges(200_000)]
      const isCovered = (at) => ranges.some(([start, length]) => start <= at && at < start + length)
      expect([isCovered(0), isCovered(100_000), isCovered(200_000)]).toEqual([true, true, false])
    })
  })

  it("shares a shared lock, and no other, until it is closed", () => {
    const { disk, path } = furnished()
    const tryLock = (kind) => closing(disk.open(path), (folder) => folder.lock(kind))
    closing(disk.open(path), (folder) => {
      expect([folder.lock("shared"), tryLock("shared"), tryLock("exclusive")]).toEqual(["held", "held", "busy"])
    })
    expect(tryLock("exclusive")).toBe("held")
  })

  it("lets no cursor out of its base", () => {
    const { disk, path } = furnished()
    closing(new Cursor(disk, { folder: path }), (cursor) => {
      const codes = ["../x", "folder/..", "/x", "to-folder/x"].map((each) => codeOf(() => cursor.locate(each)))
      expect(codes).toEqual(["EINVAL", "EINVAL", "EINVAL", "ENOTDIR"])
    })
  })
})
