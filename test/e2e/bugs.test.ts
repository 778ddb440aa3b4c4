// A mistake in hyla is planted by having one of Node's functions throw a TypeError.
import fs from "node:fs"
import { expect, it } from "vitest"
import { manyFiles, syncBox } from "../support/sync-box.ts"

const BUG = /^hyla sync apply: (far: )?this is a bug in hyla \(TypeError: planted\); .*HYLA_DEBUG=1\n/m

const planted = (files) => {
  const box = syncBox({ a: manyFiles(files), b: {} })
  fs.writeFileSync(box.at("bug.cjs"), 'require("node:fs").futimesSync = () => { throw new TypeError("planted") }')
  fs.writeFileSync(box.at("rsh"), '#!/bin/sh\nexec sh -c "$2"\n', { mode: 0o755 })
  Object.assign(box.env, { HYLA_DISK: "portable", NODE_OPTIONS: `--require=${box.at("bug.cjs")}` })
  return box
}

it.each([
  ["on the main thread", 2, "a b"],
  ["in a worker", 1000, "a b"],
  ["on a host", 2, "-e ./rsh a far:b"],
])("a bug %s says that it is one, blames no path, and gives its stack when asked", (_, files, roots) => {
  const box = planted(files)
  const { status, stderr } = box.sync(`apply ${roots}`)
  expect([status, stderr.replace(BUG, "")]).toEqual([1, ""])
  expect(box.contents("b")).toEqual({})
  expect(box.sync(`apply ${roots}`, { env: { HYLA_DEBUG: "1" } }).stderr).toMatch(
    /\n +at .*src\/shell\/disk\/portable\/file\.ts:\d+/,
  )
})

it("HYLA_DEBUG=1 gives the time of each phase, and the call that failed", () => {
  const box = syncBox({ a: manyFiles(2) })
  box.env.HYLA_DEBUG = "1"
  const phases = box.sync("apply a b").stderr.match(/(?<=debug: )[a-z -]+(?=: [\d.]+ m?s\n)/g)
  expect(phases).toEqual(["start-up", "connect", "scan", "plan", "journal", "last flush", "whole run", "whole command"])
  expect(box.sync("apply --exclude-from missing a b").stderr).toContain(
    "missing: no such file or directory\nstat gave ENOENT\n",
  )
})
