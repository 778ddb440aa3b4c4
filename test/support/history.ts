import fs from "node:fs"
import { dirname } from "node:path"
import { expect, onTestFinished } from "vitest"
import { bytesToText } from "../../src/core/text/bytes.ts"
import { eventually, sandbox } from "./sandbox.ts"

export const linesOf = (text) => text.split("\n").slice(0, -1)

/** Whether a process other than this one has that HOME. */
const isAnyoneAt = (home) =>
  (fs.existsSync("/proc/self") ? fs.readdirSync("/proc") : []).some((pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/environ`, "latin1").includes(`HOME=${home}\0`)
    } catch {
      return false
    }
  })

/** A sandbox with shorthands for the history commands. */
export const historyBox = (options) => {
  const box = sandbox(options)
  const data = `${box.home}/.local/share/hyla`
  /** Waits for the processes that the commands have detached. */
  const settled = () => eventually(() => !isAnyoneAt(box.home), "detached processes to end")
  onTestFinished(settled)

  /** What a command prints, given that it succeeds without a complaint. */
  const ok = (program, args, settings) => {
    const { status, stdout, stderr } = box.run(program, args, settings)
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" })
    return stdout
  }
  const write = (path, content) => {
    fs.mkdirSync(dirname(`${box.home}/${path}`), { recursive: true })
    fs.writeFileSync(`${box.home}/${path}`, content)
    return `${box.home}/${path}`
  }
  const mkdir = (path) => {
    fs.mkdirSync(`${box.home}/${path}`, { recursive: true })
    return `${box.home}/${path}`
  }
  const storeFiles = () =>
    (fs.existsSync(data) ? fs.readdirSync(data, { recursive: true }) : [])
      .map((name) => `${data}/${name}`)
      .filter((path) => fs.lstatSync(path, { throwIfNoEntry: false })?.isFile())

  return {
    ...box,
    data,
    settled,
    ok,
    write,
    mkdir,
    read: (path) => bytesToText(fs.readFileSync(`${box.home}/${path}`)),
    storeFiles,
    /** Every byte of the store, as one text. */
    storeText: () =>
      storeFiles()
        .map((path) => bytesToText(fs.readFileSync(path)))
        .join("\n"),
    texts: (program, ...args) =>
      ok(program, ["list", "-0", ...args])
        .split("\0")
        .slice(0, -1),
    entries: (program, ...args) => linesOf(ok(program, ["list", "--json", ...args])).map((line) => JSON.parse(line)),
  }
}
