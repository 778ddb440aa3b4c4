// The fixtures were written by release 1.0. They are never changed: a new format gets new ones.
import fs from "node:fs"
import { expect, it } from "vitest"
import { historyBox } from "../../support/history.ts"
import { checkout } from "../../support/sandbox.ts"

const FIXTURES = `${checkout}/test/fixtures/history-1`

const withOldStore = () => {
  const box = historyBox()
  fs.cpSync(`${FIXTURES}/store`, box.data, { recursive: true })
  return box
}

it("opens a store of format 1, with the spools of each shell", async () => {
  const box = withOldStore()
  const expected = [
    { text: "make", count: 2, last: "2023-11-14T22:13:30.000Z", durationMs: 4000 },
    { text: "echo caf\udce9 'a\tb\nc\\n'", count: 1, cwd: "/usr" },
    { text: "false zsh", count: 1, cwd: "/usr", status: 1 },
    { text: "false bash", count: 1, cwd: "/usr", status: 1 },
    { text: "false fish", count: 1, cwd: "/usr", status: 1 },
  ]
  expect(box.entries("cmd-history")).toMatchObject(expected)
  expect(box.entries("cwd-history")).toMatchObject([
    { text: "/etc", count: 3 },
    { text: "/usr", count: 3 },
  ])
  await box.settled()
  box.ok("cmd-history", ["compact"])
  expect(box.entries("cmd-history")).toMatchObject(expected)
})

it("still knows what such a store had imported, and what was removed from it", () => {
  const report = withOldStore().run("cmd-history", ["import", `${FIXTURES}/zsh_history`]).stdout
  expect(report).toContain("took 0 commands, dropped 1, had 2 already")
})

it("imports an export of format 1", () => {
  const box = historyBox()
  box.ok("cmd-history", ["import", `${FIXTURES}/export`])
  expect(box.entries("cmd-history")).toEqual(withOldStore().entries("cmd-history"))
})

it("refuses a store of a newer format, and leaves it untouched", async () => {
  const box = withOldStore()
  box.sh(`sed -i '1s/ 1 / 3 /' ${box.data}/commands/snapshot`)
  const before = [box.storeFiles(), box.storeText()]
  for (const args of [
    ["list"],
    ["add", "x"],
    ["remove", "make"],
    ["clean"],
    ["import", "-"],
    ["export"],
    ["compact"],
  ]) {
    const { status, stderr } = box.run("cmd-history", args, { input: "ls\n" })
    expect([status, stderr]).toEqual([
      3,
      expect.stringMatching(/snapshot: a newer hyla wrote this \(format 3\); upgrade this one\n$/),
    ])
  }
  await box.settled()
  expect([box.storeFiles(), box.storeText()]).toEqual(before)
})
