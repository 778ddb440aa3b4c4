import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { eventually } from "../../support/sandbox.ts"
import { OLDER, syncBox } from "../../support/sync-box.ts"
import { file, folder } from "../../support/tree.ts"

const TREES = {
  a: { café: file("new"), d: folder({ x: file("x") }) },
  b: { café: file("old", OLDER), old: folder({ y: file("yy") }) },
}

const withPlan = () => {
  const box = syncBox(TREES)
  box.ok("plan --delete --out saved a b")
  return { ...box, edit: (change, encoding) => fs.writeFileSync(box.at("saved"), change(box.text("saved")), encoding) }
}
const without = (path) => (text) => text.replace(new RegExp(`.*"path":"${path}".*\n`), "")

describe("a saved plan", () => {
  it("names its roots, works from another folder, and does nothing that came up since", () => {
    const box = withPlan()
    box.write({ "a/late": file(), "b/mine": file("mine") })
    expect(box.ok(`apply --plan ${box.at("saved")}`, { cwd: "/" })).toMatch(
      `Plan for ${box.at("a")} → ${box.at("b")}\n`,
    )
    expect(box.contents("b")).toEqual({ café: "new", "d/x": "x", mine: "mine" })
  })

  it("comes through a pipe", () => {
    const box = syncBox(TREES)
    box.ok("plan --delete --out - a b | hyla sync apply --plan -")
    expect(box.tree("b")).toEqual(box.tree("a"))
  })

  it.each(["utf8", "utf16le"])("works after a Windows editor saved it as %s", (encoding) => {
    const box = withPlan()
    box.edit((text) => `\ufeff${text.replaceAll("\n", "\r\n")}\r\n`, encoding)
    box.ok("apply --plan saved")
    expect(box.tree("b")).toEqual(box.tree("a"))
  })

  it("leaves out a vetoed line, and names what depends on it", () => {
    const box = withPlan()
    box.edit((text) => ["d", "old/y"].reduce((rest, path) => without(path)(rest), text.replace("\n", "\n# ")))
    const before = box.tree("b")
    expect(box.sync("apply -n --plan saved").stdout).toContain("Plan: nothing to do; 2 would fail")
    expect(box.sync("apply --plan saved")).toMatchObject({
      status: 1,
      stderr: `hyla sync apply: d/x: left out: its folder d is not made
hyla sync apply: old/: left out: it holds old/y, which stays
`,
    })
    expect(box.tree("b")).toEqual(before)
  })

  it("is refused when stale, and --skip-stale does the rest", () => {
    const box = withPlan()
    box.write({ "b/café": file("mine"), "a/d/x": file("edited") })
    const before = box.tree("b")
    const { status, stderr } = box.sync("apply --plan saved")
    expect([status, box.tree("b")]).toEqual([3, before])
    expect(stderr).toMatch(
      /café: .* in the destination.*\n.*d\/x: .* in the source.*\n.*stale for 2 paths.*--skip-stale\n$/,
    )
    expect(box.sync("apply --plan saved --skip-stale").status).toBe(1)
    expect(box.contents("b")).toEqual({ café: "mine" })
  })

  it("never deletes a file that appeared since in a folder to delete, nor one that is back in the source", () => {
    const box = withPlan()
    box.write({ "b/old/mine": file("mine") })
    expect(box.sync("apply -n --plan saved")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("it holds old/mine, which stays"),
    })
    box.write({ "a/old": { y: file("yy") } })
    expect(box.sync("apply --plan saved --skip-stale").status).toBe(1)
    expect(box.contents("b")).toMatchObject({ "old/mine": "mine", "old/y": "yy" })
  })

  it("takes no command to run from the file", () => {
    const box = withPlan()
    box.write({ "../bin/ssh": file('#!/bin/sh\necho "$@" > "$HOME/called"; exit 255', { mode: 0o755 }) })
    const commands = '"rsh":["touch","planted"],"remoteCommand":"planted",'
    box.edit((text) =>
      text.replace('"destination":"', `${commands}"destination":"host:`).replace('"options":{', `$&${commands}`),
    )
    expect(box.sync("apply --plan saved").status).not.toBe(0)
    expect(box.text("called")).toMatch(/^(?!.*planted).*host/s)
    expect(fs.existsSync(box.at("planted"))).toBe(false)
  })

  it.each([
    ["cut short", (text) => text.replace(/.*\n$/, ""), /line \d+: it ends without its summary/],
    ["cut within a line", (text) => text.slice(0, -20), /line \d+: this is not a whole line/],
    ["twice over", (text) => text + text, /line \d+: something follows the summary/],
    ["empty", () => "", /it is empty/],
    [
      "with an absolute path",
      (text) => text.replace('"path":"café"', '"path":"/café"'),
      /line 2: path: "\/café" is absolute/,
    ],
    [
      "with a path that climbs out",
      (text) => text.replace('"path":"d/x"', '"path":"d/../../x"'),
      /line 4: path: .*climbs out/,
    ],
    [
      "with a wrong value",
      (text) => text.replace('"mode":"755"', '"mode":"rwx"'),
      /line 3: mode: expected a mode like/,
    ],
    ["with a mistyped action", (text) => text.replace('"copy"', '"kopy"'), /line 2: action: /],
  ])("is refused %s", (_, change, message) => {
    const box = withPlan()
    box.edit(change)
    expect(box.stops(3, "apply --plan saved")).toMatch(message)
  })

  it("takes neither roots nor planning options", () => {
    const box = withPlan()
    expect(box.stops(2, "apply --plan saved a b")).toContain("not both")
    expect(box.stops(2, "apply --plan saved --exclude old")).toContain("--exclude shapes a plan")
  })
})

describe("--ask", () => {
  it.each(["n\n", "yes please no\n", ""])("takes %j for no", (input) => {
    const box = syncBox(TREES)
    const before = box.tree("b")
    expect(box.sync("apply --ask --delete a b", { input })).toMatchObject({
      status: 3,
      stdout: expect.stringContaining("- delete  old/y"),
    })
    expect(box.tree("b")).toEqual(before)
  })

  it("applies the very plan that it showed, and spares what changed while it waited", async () => {
    const box = syncBox(TREES)
    const { child, output, ended } = box.start("hyla", ["sync", "apply", "--ask", "--delete", "a", "b"])
    await eventually(() => output.stderr.includes("[y/N]"))
    box.write({ "a/late": file(), "b/old/y": file("mine") })
    child.stdin.write("y\n")
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("old/y: it changed in the destination"),
    })
    expect(box.contents("b")).toEqual({ café: "new", "d/x": "x", "old/y": "mine" })
  })
})
