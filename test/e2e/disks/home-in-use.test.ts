// A home folder is backed up twice while a log grows in it and a document is saved over and over.
import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { diskBox } from "../../support/disks/box.ts"
import {
  cannotMount,
  mountBindfs,
  mountEncfs,
  mountGocryptfs,
  mountImage,
  mountRclone,
  mountSshfs,
} from "../../support/disks/mounts.ts"
import { noise } from "../../support/remote.ts"
import { eventually } from "../../support/sandbox.ts"
import { jsonLines, manyFiles } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

/** Each save is one number, a thousand times over, under a new inode. */
const WRITER = `
  const fs = require("node:fs")
  let turn = 0
  setInterval(() => {
    fs.appendFileSync("ada/app.log", "line " + ++turn + "\\n")
    if (turn % 20 !== 1) return
    fs.writeFileSync("draft", (turn + " ").repeat(1000))
    fs.renameSync("draft", "ada/saved.txt")
  }, 5)`

const LIVE = ["app.log", "saved.txt"]

const DISKS = [
  // An ordinary user may not set times on a stick that root has mounted.
  ["exFAT that root has mounted", (point) => mountImage(point, "exfat"), { ordinaryUser: true }],
  ["ntfs-3g", (point) => mountImage(point, "ntfs"), { symlinks: true }],
  ["sshfs", mountSshfs, { symlinks: true }],
  ["an rclone mount", mountRclone, {}],
  ["bindfs", mountBindfs, { symlinks: true }],
  ["gocryptfs", mountGocryptfs, { symlinks: true }],
  ["EncFS", mountEncfs, { symlinks: true }],
  ["btrfs", (point) => mountImage(point, "btrfs"), { symlinks: true }],
]

describe.skipIf(
  cannotMount("mount.exfat-fuse", "ntfs-3g", "sshfs", "rclone", "bindfs", "mkfs.btrfs", "gocryptfs", "encfs"),
)("a home in use", () => {
  it.each(DISKS)("arrives on %s, the second run copies what changed, and undo takes it back", async (_, mount, can) => {
    const ada = {
      ".ssh": folder({ id: file("private", { mode: 0o600 }) }, { mode: 0o700 }),
      "caf\u00e9 notes.txt": file("notes"),
      empty: file(),
      gone: file("to be deleted"),
      objects: folder(manyFiles(40, "pack", { mode: 0o444 })),
      one: file("twin", { link: 1 }),
      "run.sh": file("ls", { mode: 0o755 }),
      two: file("", { link: 1 }),
      ...(can.symlinks && { inside: symlink("one"), outside: symlink("/etc/hostname") }),
    }
    const box = diskBox({ ada }, can)
    fs.writeFileSync(box.at("ada/film"), noise(5 << 20))
    box.script("echo start >ada/holes; truncate -s 1M ada/holes")
    mount(box.at("disk"))
    const writer = box.start("node", ["-e", WRITER])
    await eventually(() => fs.existsSync(box.at("ada/saved.txt")))

    const backUp = () => {
      const { status, stdout, stderr } = box.sync("apply --json --delete ada/ disk/backup")
      expect([status, stderr]).toEqual([0, expect.stringMatching(/^(.*the destination.*\n)?$/)])
      expect(box.sh("diff -r -x .hyla-undo -x app.log -x saved.txt -x inside -x outside ada disk/backup").stdout).toBe(
        "",
      )
      const [log, saved] = LIVE.map((name) => box.text(`disk/backup/${name}`))
      expect([log !== "", box.text("ada/app.log").startsWith(log)]).toEqual([true, true])
      expect(saved).toMatch(/^(\d+ )\1{999}$/)
      const writes = ({ action }) => ["copy", "link", "symlink"].includes(action)
      return {
        log,
        written: jsonLines(stdout)
          .filter(writes)
          .map(({ path }) => path),
      }
    }
    const first = backUp()
    // Some of these disks keep whole seconds, or only the time of writing.
    box.script("sleep 1.1; echo more >>ada/run.sh; rm ada/gone")
    const second = backUp()
    expect(second.written).toEqual(["app.log", "run.sh", "saved.txt"])
    expect(second.log.length).toBeGreaterThan(first.log.length)

    writer.child.kill()
    box.ok("undo disk/backup")
    expect(["app.log", "run.sh", "gone"].map((name) => box.text(`disk/backup/${name}`))).toEqual([
      first.log,
      "ls",
      "to be deleted",
    ])
  })

  it("a read-only folder is changed on a server that knows us as another user", () => {
    const box = diskBox({ ada: { locked: folder({ a: file("old") }, { mode: 0o555 }) } })
    mountSshfs(box.at("disk"), 65534)
    box.ok("apply -q ada/ disk/backup")
    box.script("echo new >ada/locked/a")
    box.ok("apply -q ada/ disk/backup")
    expect(box.tree("disk/backup")).toMatchObject({ locked: { mode: 0o555 }, "locked/a": { content: "new\n" } })
  })

  it("large files from a host arrive on an rclone mount, which writes only in order", () => {
    const box = diskBox({ rsh: file('#!/bin/sh\nexec sh -c "$2"\n', { mode: 0o755 }), ada: {} })
    fs.writeFileSync(box.at("ada/film"), noise(9 << 20))
    mountRclone(box.at("disk"))
    box.ok("apply -q -e ./rsh far:ada/ disk/backup && cmp ada/film disk/backup/film")
    expect(fs.readdirSync(box.at(".cache/hyla")).filter((path) => path.includes("staging"))).toEqual([])
  })
})
