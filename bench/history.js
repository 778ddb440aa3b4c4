// The history's speed targets. Each workload times a whole command against a baseline, and checks what it did.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import fs from "node:fs"
import { fileURLToPath } from "node:url"

const BIN = fileURLToPath(new URL("../dist/bin", import.meta.url))
const HOOK_COMMANDS = 500
/** Uses since the last compaction: about half of what the spools hold before the next. */
const RECENT = 300

const count = (number) => number.toLocaleString("en")
const linesOf = (text) => text.split("\n").slice(0, -1)
const times = (length, line) => Array.from({ length }, (_, at) => `${line(at)}\n`).join("")
const commandText = (at) => `git commit -m "change number ${at} of the pond"`
const zshHistory = (size) => times(size, (at) => `: ${1_700_000_000 + at}:0;${commandText(at)}`)

/** Each reads commands from its input and runs the hook around them. Fish announces none off a terminal. */
const SHELLS = {
  zsh: ["zsh", "-fis"],
  bash: ["bash", "--norc", "--noediting", "-i"],
  fish: [
    "fish",
    "-c",
    "read -l load; eval $load; while read -l line; emit fish_preexec $line; emit fish_postexec; end",
  ],
}

export function* historyWorkloads(home, { quick, wanted }) {
  const on = (store) => ({ HOME: home, PATH: process.env.PATH, LANG: "C.UTF-8", HYLA_DATA_DIR: `${home}/${store}` })
  const ours = (store, name, ...args) => ({
    label: `${name} ${args[0]}`,
    argv: [process.execPath, `${BIN}/${name}.cjs`, ...args],
    env: on(store),
  })
  const run = ({ argv, env }, input) => execFileSync(argv[0], argv.slice(1), { env, input, encoding: "utf8" })
  const forget = (store) => () => fs.rmSync(`${home}/${store}`, { recursive: true, force: true })
  const node = { label: "node -e 0", argv: [process.execPath, "-e", "0"], env: on("none") }

  /** A store of distinct entries, which is the hardest case, with a spool such as a day's work leaves. */
  const fill = (store, name, kind, file, textOf) => {
    run(ours(store, name, "import", "-"), file)
    const record = (at) => `r${at}\t1\tuse\t${Date.now() * 1000 + at}\t1\t\t\t\t${textOf(at * 7)}\tr${at}`
    fs.writeFileSync(`${home}/${store}/${kind}/spool/0.bench`, times(RECENT, record))
  }
  const list = (size) => {
    fill(size, "cmd-history", "commands", zshHistory(size), commandText)
    const check = (printed) => assert.equal(linesOf(printed).length, size)
    return { name: `list, ${count(size)} commands`, ours: ours(size, "cmd-history", "list"), check }
  }
  const add = (store) => ({
    ours: ours(store, "cmd-history", "add", "make test"),
    check: () => assert.equal(run(ours(store, "cmd-history", "list", "--limit", "1")), "make test\n"),
  })

  for (const [shell, argv] of Object.entries(SHELLS)) {
    const store = `hook-${shell}`
    fs.writeFileSync(`${home}/hook.${shell}`, run(ours(store, "hyla", "init", shell)))
    const input = `source ${home}/hook.${shell}\n${times(HOOK_COMMANDS, (at) => `true ${commandText(at)}`)}`
    yield {
      name: `hook in ${shell}, one command`,
      target: 0.25,
      per: HOOK_COMMANDS,
      ours: { label: shell, argv, env: on(store), input, before: forget(store) },
      baseline: { label: "zoxide add", argv: ["zoxide", "add", home], env: on(store) },
      check: () => assert.equal(JSON.parse(run(ours(store, "cmd-history", "stats", "--json"))).ended, HOOK_COMMANDS),
    }
  }

  yield { ...list(10_000), target: 2, baseline: node }
  yield { ...add(10_000), name: "add, 10,000 commands", target: 2, baseline: node }

  const folder = (at) => `${home}/src/project-${at}`
  fs.mkdirSync(folder(9_999), { recursive: true })
  const ranks = times(10_000, (at) => `${folder(at)}|${at === 9_999 ? 9000 : 1 + ((at * 31) % 97)}|1700000000`)
  fill("folders", "cwd-history", "folders", ranks, folder)
  yield {
    name: "query, 10,000 folders that all match",
    target: 2,
    ours: ours("folders", "cwd-history", "query", "project"),
    baseline: node,
    check: (printed) => assert.equal(printed, `${folder(9_999)}\n`),
  }
  if (quick) return

  const large = list(100_000)
  yield { ...large, target: 3, baseline: node }
  if (wanted("list, 1,000,000 commands") || wanted("add, 1,000,000 commands")) {
    yield {
      ...list(1_000_000),
      target: 10,
      mostMegabytes: 400,
      baseline: { ...large.ours, label: "the same, 100,000" },
    }
    const baseline = { ...add("empty").ours, label: "the same, empty" }
    yield { ...add(1_000_000), name: "add, 1,000,000 commands", target: 1, baseline }
  }

  const importOf = (size) => {
    fs.writeFileSync(`${home}/${size}.zsh_history`, zshHistory(size))
    return { ...ours("imported", "cmd-history", "import", `${home}/${size}.zsh_history`), before: forget("imported") }
  }
  yield {
    name: "import, 1,000,000 lines",
    mostSeconds: 10,
    ours: importOf(1_000_000),
    baseline: { ...importOf(100_000), label: "the same, 100,000" },
    check: (printed) => assert.match(printed, /took 1,000,000 commands/),
  }
}
