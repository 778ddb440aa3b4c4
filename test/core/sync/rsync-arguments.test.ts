import * as Either from "effect/Either"
import { describe, expect, it } from "vitest"
import { Filter } from "../../../src/core/sync/filter/filter.ts"
import { parseRule } from "../../../src/core/sync/filter/rule-syntax.ts"
import { compileChmod } from "../../../src/core/sync/model/chmod.ts"
import { isUnsafeLink } from "../../../src/core/sync/model/sources.ts"
import { bytes } from "../../../src/core/sync/request/readers.ts"
import { parseRsync } from "../../../src/core/sync/request/rsync-arguments.ts"
import { RSYNC_OPTIONS } from "../../../src/core/sync/request/rsync-options.ts"
import { rsyncReachOf, rsyncRequestOf } from "../../../src/core/sync/request/rsync-request.ts"

const parsed = (...words) => Either.getOrThrow(parseRsync(words))
const optionsOf = (line) => Either.getOrThrow(rsyncRequestOf(parsed(...line.split(" "), "a", "b"), "/")).options

describe("the arguments", () => {
  it.each([
    ["-r", { perms: false, owner: false, noTimes: true, skipLinks: "all", noHardLinks: true, overwriteNewer: true }],
    ["-a --no-p", { perms: false, owner: true, noTimes: undefined }],
    ["--no-p -a", { perms: true }],
    ["-au --no-update", { overwriteNewer: true }],
    ["-a --no-o", { owner: true, noUser: true, noGroup: undefined }],
    ["-rA", { perms: true, xattrs: true, onlyXattrs: "acls" }],
    ["-a --no-r", { sources: { folders: "skipped" } }],
    ["-a --files-from x", { sources: { folders: "shallow", relative: true } }],
    ["-a --max-size 1 --max-size=2k", { maxSize: 2048 }],
    ["-a@-1", { asRsync: { exactTimes: true } }],
  ])("%s", (line, options) => expect(optionsOf(line)).toMatchObject(options))

  it("take any word as a value, and any after -- as a path", () => {
    const { values, operands, asksFor } = parsed("--exclude", "--help", "-ave", "ssh -p 2", "--", "-n")
    expect([values.exclude[0].text, values.rsh, values.dryRun, operands, asksFor]).toEqual([
      "--help",
      ["ssh", "-p", "2"],
      false,
      ["-n"],
      undefined,
    ])
  })

  it("have no two options with one name or letter", () => {
    const names = Object.values(RSYNC_OPTIONS).flatMap(({ name, short }) => (short ? [name, short] : name))
    expect(new Set(names).size).toBe(names.length)
  })

  it.each([
    ["sudo rsync", "sudo hyla"],
    ["/usr/local/bin/rsync", "hyla"],
    ["mkdir -p rsync &&rsync", "mkdir -p rsync &&hyla"],
    ["sudo /opt/hyla", "sudo /opt/hyla"],
  ])("--rsync-path '%s' runs %s", (path, remoteCommand) => {
    expect(rsyncReachOf(parsed("-4", "--rsync-path", path).values).right).toMatchObject({
      remoteCommand,
      rsh: ["ssh", "-4"],
    })
  })
})

it("sizes", () => {
  const texts = ["7", "7b", "1.5k", "1KiB", "1KB", "2M-1", "1g+1", "k", "1x", "0-1"]
  expect(texts.map(bytes("SIZE", "b").read)).toEqual([
    7,
    7,
    1536,
    1024,
    1000,
    2 ** 21 - 1,
    2 ** 30 + 1,
    undefined,
    undefined,
    undefined,
  ])
  expect(["100", "100b"].map(bytes("RATE", "k").read)).toEqual([102_400, 100])
})

it.each([
  ["D2775,F664", 0o600, [0o664, 0o2775]],
  ["a+X", 0o600, [0o600, 0o711]],
  ["+w", 0o444, [0o644, 0o644]],
  ["ug=rw,o=", 0o757, [0o660, 0o660]],
  ["go=u,Dg+s", 0o700, [0o777, 0o2777]],
])("--chmod=%s", (text, mode, expected) => {
  expect([false, true].map((isFolder) => compileChmod(text, 0o022)(mode, isFolder))).toEqual(expected)
})

it("a symlink is unsafe if it may lead out", () => {
  const targets = ["x", "../x", "..", "../../x", "/x", "x/../y"]
  expect(targets.map((target) => isUnsafeLink("d/link", target))).toEqual([false, false, false, true, true, true])
})

describe("merge files", () => {
  const excluded = (rule, files, paths) => {
    const rules = parseRule(rule).map((said) => said.rule)
    const merged = Object.entries(files).map(([path, text]) => ({
      folder: path.split("/").slice(0, -1).join("/") || ".",
      name: path.split("/").at(-1),
      text,
    }))
    return paths.filter((path) => new Filter(rules, [], merged).excludes(path, false))
  }

  it("are anchored in their folder, the nearest wins, and ! forgets those above", () => {
    const files = { f: "- a\n- b", "d/f": "+ a\n- /c", "e/f": "!" }
    expect(excluded(": f", files, ["a", "d/a", "d/b", "d/c", "d/x/c", "e/a"])).toEqual(["a", "d/b", "d/c"])
  })

  it("may name further ones, and themselves", () => {
    expect(excluded("dir-merge f", { g: "a", "d/f": ": f\n:- g", "d/x/g": "b" }, ["d/a", "d/b", "d/x/b"])).toEqual([
      "d/x/b",
    ])
  })

  it("may be split into words", () => {
    expect(excluded(":w f", { f: "+ a - a*  -_b" }, ["a", "ab", "b"])).toEqual(["ab", "b"])
  })

  it.each(["x a", "-", "-q a", "-/ /a", ": ../f", "! a"])("'%s' is refused", (rule) =>
    expect(() => parseRule(rule)).toThrow(rule),
  )
})
