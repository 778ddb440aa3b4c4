import fs from "node:fs"
import { describe, expect, it } from "vitest"
import { historyBox } from "../support/history.ts"
import { findProgram, lacks } from "../support/programs.ts"
import { checkout, isRoot } from "../support/sandbox.ts"

/** The commands that a message gives between backticks. */
const adviceIn = (text) => Array.from(text.matchAll(/`([^`]+)`/g), ([, command]) => command)
const problemsOf = ({ stdout }) => stdout.split("\n").filter((line) => line.startsWith("problem"))

it.each([
  ["hyla sync apply --no-times a b", "unknown option --no-times; it belongs to hyla rsync"],
  ["hyla sync apply -R a b", "unknown option -R; it belongs to hyla rsync"],
  ["hyla sync apply --no-colour a b", "unknown option --no-colour; see --help"],
  ["hyla sync apply --check a b", "unknown option --check; it belongs to hyla sync plan"],
  ["hyla sync undo --to x b", "unknown option --to; it belongs to hyla sync restore"],
  ["hyla sync redo b", 'unknown command "redo"; choose one of plan, '],
  ["hyla sync aply a b", "did you mean apply?"],
  ["cwd-history list --max 3", "it belongs to cwd-history clean"],
])("%s is told: %s", (line, message) => {
  expect(historyBox().sh(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
})

describe("advice works when pasted", () => {
  it("for a value that begins with a dash", () => {
    const box = historyBox()
    const text = "-m 'it is $HOME'"
    box.ok("cmd-history", ["add", `git commit ${text}`])
    const [, advice] = /write (.*)\n/.exec(box.run("cmd-history", ["remove", "--matching", text]).stderr)
    expect(box.sh(`cmd-history remove ${advice}`).stdout).toBe("Removed 1 command.\n")
  })

  it.skipIf(!isRoot || lacks("busybox")).each(["-it's here", "two\nlines", "link"])(
    "with BusyBox, for a data folder named %j",
    (name) => {
      const box = historyBox()
      fs.symlinkSync(box.mkdir("real"), `${box.home}/link`)
      box.env.HYLA_DATA_DIR = name
      box.ok("cmd-history", ["add", "ls"])
      fs.chownSync(`${box.home}/${name}/commands`, 4321, 0)
      fs.chmodSync(`${box.home}/${name}/commands`, 0o755)
      const tools = box.mkdir("tools")
      for (const tool of ["chown", "chmod", "printf"]) fs.symlinkSync(findProgram("busybox"), `${tools}/${tool}`)
      fs.chmodSync(`${box.home}/${name}`, 0o700)

      const commands = problemsOf(box.run("hyla", ["doctor"])).flatMap(adviceIn)
      expect(commands).toHaveLength(2)
      for (const line of commands)
        box.ok(findProgram("busybox"), ["sh", "-c", line], { cwd: "/", env: { PATH: tools } })
      expect(problemsOf(box.run("hyla", ["doctor"]))).toEqual([])
    },
  )

  it("for commands that are installed, but not on PATH", () => {
    const box = historyBox()
    fs.renameSync(`${box.root}/bin`, `${box.root}/my bin`)
    const doctor = (before) => box.sh(`PATH=/none; ${before}; '${process.execPath}' '${box.root}/my bin/hyla' doctor`)
    const [advice] = problemsOf(doctor(":")).flatMap(adviceIn)
    expect(problemsOf(doctor(advice))).toEqual([])
  })

  it("for a clone, which is told by its path", () => {
    const { stdout } = historyBox().run(process.execPath, [`${checkout}/dist/bin/hyla.cjs`, "doctor"], {
      env: { PATH: "/none" },
    })
    const [advice] = problemsOf({ stdout }).flatMap(adviceIn)
    expect(historyBox().sh(`printf '%s\\n' ${advice}`).stdout).toBe(`npm\ninstall\n-g\n${checkout}\n`)
  })

  it("for one rival after the other, without taking back the first", () => {
    const box = historyBox()
    box.write(".zshrc", 'eval "$(zoxide init zsh)"\neval "$(atuin init zsh)"\n')
    const rivals = (line) => box.sh(line).stdout.match(/^.* leaves it to .*$/gm) ?? []
    const [first] = adviceIn(rivals("hyla setup zsh")[0])
    const [second] = adviceIn(rivals(first)[0])
    expect(rivals(second)).toEqual([])
  })
})
