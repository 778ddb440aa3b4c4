import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { tmpdir } from "node:os"
import { afterAll, beforeAll, expect, it } from "vitest"
import { lacks } from "../support/programs.ts"
import { checkout, removeTree, sandbox } from "../support/sandbox.ts"
import { contentsOf, file, readTree, writeTree } from "../support/tree.ts"

const COMMANDS = ["hyla", "cmd-history", "cwd-history", "mru-files"]
let project
let packed

// npm keeps its own settings, which say where the registry is, but not its cache.
beforeAll(() => {
  project = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/hyla-test-`))
  const npm = (cwd, ...args) =>
    execFileSync("npm", [...args, "--cache", `${project}/cache`, "--loglevel=error"], { cwd, encoding: "utf8" })
  ;[packed] = JSON.parse(npm(checkout, "pack", "--json", "--ignore-scripts", "--pack-destination", project))
  fs.writeFileSync(`${project}/package.json`, '{"type":"module"}')
  npm(project, "install", "--no-audit", "--no-fund", `./${packed.filename}`)
})
afterAll(() => removeTree(project))

it("the package holds the build and nothing else", () => {
  const others = packed.files.map(({ path }) => path).filter((path) => !path.startsWith("dist/"))
  expect(others.sort()).toEqual(["LICENSE", "README.md", "package.json"])
  expect(fs.readdirSync(`${project}/node_modules/.bin`)).toEqual(expect.arrayContaining(COMMANDS))
  expect(fs.existsSync(`${project}/node_modules/.bin/sync`)).toBe(false)
})

it("the installed command syncs, with its threads and with the Linux disk", () => {
  const { home, run } = sandbox()
  const names = Array.from({ length: 1500 }, (_, index) => [`file-${index}`, file(`${index}`)])
  writeTree(`${home}/source`, Object.fromEntries(names))
  // Only the Linux disk keeps nanoseconds.
  run("touch", ["-d", "2020-01-01 00:00:00.123456789", "source/file-0"])
  const result = run(`${project}/node_modules/.bin/hyla`, ["sync", "apply", "-q", "source", "copy"])
  expect(result).toEqual({ status: 0, stdout: "", stderr: "" })
  expect(readTree(`${home}/copy`)).toEqual(readTree(`${home}/source`))
})

it("the library exports exactly what it has promised", () => {
  const exportsOf = (name) =>
    sandbox().run("node", ["-e", `import("${name}").then((m) => console.log(Object.keys(m).join(" ")))`], {
      cwd: project,
    }).stdout
  expect(exportsOf("hyla")).toBe("Failed HistoryStore Refused UsageError apply layer plan scan undo\n")
  expect(exportsOf("hyla/core")).toBe(
    "DEFAULT_OPTIONS dedupe draftPlan holdsSecret planLines rankFolders readPlan tally\n",
  )
})

it("the core loads nothing but Effect's data modules", () => {
  const source = fs.readFileSync(`${project}/node_modules/hyla/dist/core.js`, "utf8")
  const imported = new Set([...source.matchAll(/(?:from |import\(|require\()"([^"]+)"/g)].map(([, name]) => name))
  expect([...imported].sort()).toEqual(["effect/Either", "effect/ParseResult", "effect/Schema"])
})

it("the example in the docs compiles against the installed types, and runs", () => {
  const { home, run } = sandbox()
  const [, example] = /```ts\n(.*?)```/s.exec(fs.readFileSync(`${checkout}/docs/library.md`, "utf8"))
  const compile = (name, source) => {
    fs.writeFileSync(`${project}/${name}`, source)
    const flags = ["--strict", "--module", "nodenext", "--target", "es2023", "--skipLibCheck", name]
    return run(`${checkout}/node_modules/.bin/tsc`, flags, { cwd: project }).stdout
  }
  expect(compile("example.ts", example)).toBe("")
  expect(compile("wrong.ts", example.replace("{ delete: true }", "{ delete: 1 }"))).toContain("TS2322")

  writeTree(`${home}/photos`, { "new.jpg": file("new") })
  writeTree(`${home}/backup`, { "old.jpg": file("older"), "old.raw": file("raw data") })
  const stdout = "1 copied, 1 deleted, 0 failed\nmake backup\n"
  expect(run("node", [`${project}/example.js`])).toEqual({ status: 0, stdout, stderr: "" })
  expect(contentsOf(`${home}/backup`)).toEqual({ "new.jpg": "new", "old.raw": "raw data" })
})

it("the library scans, refuses a stale plan, skips what is stale when told to, and undoes", () => {
  const { home, run } = sandbox()
  fs.writeFileSync(
    `${project}/stale.js`,
    `import fs from "node:fs"
    import * as Effect from "effect/Effect"
    import { apply, layer, plan, scan, undo } from "hyla"
    import { DEFAULT_OPTIONS, draftPlan, tally } from "hyla/core"
    await Effect.runPromise(Effect.provide(Effect.gen(function* () {
      console.log(tally(draftPlan(yield* scan("a", "b"), DEFAULT_OPTIONS).plan).counts.copy)
      const planned = yield* plan("a", "b")
      fs.writeFileSync("b/one", "mine")
      console.log((yield* Effect.flip(apply(planned)))._tag, fs.readdirSync("b").join())
      yield* apply(planned, { skipStale: true })
      console.log(fs.readdirSync("b").join())
      yield* undo("b")
    }), layer()))`,
  )
  writeTree(`${home}/a`, { one: file("1"), two: file("2") })
  writeTree(`${home}/b`, {})
  expect(run("node", [`${project}/stale.js`])).toEqual({ status: 0, stdout: "2\nRefused one\none,two\n", stderr: "" })
  expect(contentsOf(`${home}/b`)).toEqual({ one: "mine" })
})

it.skipIf(lacks("man"))("each command has a manual page that renders cleanly, with the options of its help", () => {
  const { run } = sandbox()
  const { man } = JSON.parse(fs.readFileSync(`${project}/node_modules/hyla/package.json`, "utf8"))
  const pages = man.map((page) => run("man", ["--warnings", "-l", `${project}/node_modules/hyla/${page}`]))
  expect(pages.map(({ stdout, stderr }) => [/NAME\s+(\S+)/.exec(stdout)?.[1], stderr])).toEqual(
    COMMANDS.map((name) => [name, ""]),
  )
  const options = run("hyla", ["sync", "apply", "--help"]).stdout.match(/--[a-z-]+/g)
  expect(options.filter((option) => !pages[0].stdout.includes(option))).toEqual([])
})
