// A ```console block is a promise: `$ command`, then what it prints. `…` stands for any text, or alone for any lines.
import fs from "node:fs"
import { dirname } from "node:path"
import { expect, it } from "vitest"
import { lacks } from "../support/programs.ts"
import { checkout, sandbox } from "../support/sandbox.ts"

const pages = ["README.md", ...fs.readdirSync(`${checkout}/docs`).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: fs.readFileSync(`${checkout}/${path}`, "utf8") }))

const examplesIn = (text) =>
  [...text.matchAll(/^```console\n(.*?)^```/gms)]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((example) => ({
      command: example.slice(0, example.indexOf("\n")),
      output: example.slice(example.indexOf("\n") + 1),
    }))

const patternOf = (output) => {
  const escaped = output.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
  return new RegExp(`^${escaped.replace(/^…\n/gm, "(?:.*\\n)*").replaceAll("…", ".*")}$`)
}

it.each(pages.filter(({ text }) => text.includes("```console")))(
  "the examples in $path print what it says",
  ({ text }) => {
    const examples = examplesIn(text)
    // The marker keeps the status, for an example that shows it.
    const script = examples.map(({ command }) => `${command}\nstatus=$?; printf '\\0'; (exit $status)`).join("\n")
    const printed = sandbox().sh(`exec 2>&1; umask 022\n${script}`).stdout.split("\0")
    examples.forEach(({ command, output }, index) => expect(printed[index], command).toMatch(patternOf(output)))
  },
)

it("every link in the docs leads to a file, and the README lists every page", () => {
  const links = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)#]+)[^)]*\)/g)].map(([, target]) => `${dirname(path)}/${target}`),
  )
  expect(links.filter((link) => !fs.existsSync(`${checkout}/${link}`))).toEqual([])
  expect(
    pages
      .slice(1)
      .map(({ path }) => path)
      .filter((path) => !links.includes(`./${path}`)),
  ).toEqual([])
})

it.skipIf(lacks("tmux", "zsh", "fzf"))("the README's picture shows what the commands print today", () => {
  const box = sandbox()
  expect(box.run("node", [`${checkout}/scripts/picture/index.js`, "drawn.svg"])).toMatchObject({
    status: 0,
    stderr: "",
  })
  // Times differ from run to run, and the look of Ctrl-R with the version of fzf.
  const wordsIn = (path) =>
    fs
      .readFileSync(path, "utf8")
      .split('rx="8"')[1]
      .replace(/<[^>]*>?/g, "")
      .replace(/[\d.]+( m?s\b| [kM]B)?|\s/g, "")
  expect(wordsIn(`${checkout}/docs/terminal.svg`)).toBe(wordsIn(`${box.home}/drawn.svg`))
})
