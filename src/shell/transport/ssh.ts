// Starts hyla on another machine. Only the host goes on the command line: paths travel in the protocol.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process"
import { pastedWord } from "../../core/text/shell-word.ts"
import { describeError } from "../process/system-error.ts"
import type { RemoteSettings } from "./settings.ts"

const NOT_FOUND = 127
/** Any other status is the remote command's. */
const SSH_FAILED = 255
/** ssh's last words belong in the line that reports its end, so what it says is held back this long. */
const HOLD_MILLISECONDS = 1000
/** Ctrl-C ends ssh too, and on a busy machine that news can overtake the signal. The signal is the cause to report. */
const SIGNAL_GRACE_MILLISECONDS = 200

/** As `env` says it: GNU's and macOS's begin with the name, and BusyBox's with "can't execute". */
const NO_NODE = /\benv: (can't execute )?\W*node\b/
/** The line of `refuseOldNode`. */
const OLD_NODE = /: needs Node \d+ or later/

const withNodeFolder = (command: string): string =>
  `name the FOLDER that node is in with --remote-command ${pastedWord(`PATH=FOLDER:$PATH ${command}`)}`

/** `command` is missing for a script of hyla's own. */
const whyNotStarted = (program: string, command: string | undefined, status: number | null, said: string): string => {
  if (status === null || status === SSH_FAILED) return `${program} failed${said ? `: ${said}` : " without a word"}`
  if (command === undefined)
    return said || `its shell ended with status ${status}${status === 0 ? "; does -e hold -n?" : ""}`
  if (OLD_NODE.test(said)) return `${said}; install a newer one there, or ${withNodeFolder(command)}`
  if (status !== NOT_FOUND) {
    return `${command} ended with status ${status} before it answered${said && ` (${said})`}; check --remote-command`
  }
  return NO_NODE.test(said)
    ? `${command} is there, but node is not on the PATH that ssh gives; ${withNodeFolder(command)}`
    : `${command} was not found there; install hyla on that host as you did here, or leave out --remote-command to have it sent`
}

const UNATTENDED = ["-o", "BatchMode=yes", "-o", "ConnectTimeout=30"]

/** In a session of its own it has no terminal, and without a display it opens no window. Only ssh itself takes options. */
const spawnUnattended = (program: string, args: ReadonlyArray<string>): ChildProcessWithoutNullStreams =>
  spawn(program, /(^|\/)ssh$/.test(program) ? [...UNATTENDED, ...args] : args, {
    detached: true,
    env: { ...process.env, SSH_ASKPASS_REQUIRE: "never", DISPLAY: undefined, WAYLAND_DISPLAY: undefined },
  })

export class Ssh {
  readonly child: ChildProcessWithoutNullStreams
  /** Gives the cause, in one line. */
  readonly ended: Promise<string>
  readonly #settings: RemoteSettings
  #isGreeted = false
  #held = ""
  #timer: NodeJS.Timeout | undefined

  /** By default the host runs `hyla serve`. */
  constructor(host: string, settings: RemoteSettings, script?: string) {
    const [program = "ssh", ...options] = settings.rsh ?? []
    const command = script === undefined ? (settings.remoteCommand ?? "hyla") : undefined
    this.#settings = settings
    const args = [...options, host.replace(/\[(.*)\]$/, "$1"), script ?? `${command} serve`]
    this.child = settings.isUnattended ? spawnUnattended(program, args) : spawn(program, args)
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#held = (this.#held + text).slice(-4096)
      this.#timer ??= setTimeout(() => this.#passOn(), HOLD_MILLISECONDS).unref()
    })
    this.ended = new Promise((onEnd) => {
      this.child.on("error", (error) =>
        onEnd(`cannot run ${program}: ${describeError(error)}; install it, or name another with -e`),
      )
      this.child.on("close", (status) => {
        const said = this.#takeLines().slice(-3).join(" ")
        const cause = this.#isGreeted
          ? `the connection was lost${said && ` (${said})`}; run again to resume`
          : whyNotStarted(program, command, status, said)
        setTimeout(onEnd, SIGNAL_GRACE_MILLISECONDS, cause)
      })
    })
  }

  /** Whether ssh itself has given up, and not the program that it ran. */
  get hasFailed(): boolean {
    return this.child.exitCode === SSH_FAILED
  }

  /** ssh has logged in, and what it ran there has ended without a greeting. */
  get foundNoServer(): boolean {
    const { exitCode, pid } = this.child
    return !this.#isGreeted && pid !== undefined && exitCode !== null && exitCode !== SSH_FAILED
  }

  /** hyla has answered, so what was said until now explains no failure. */
  noteGreeting(): void {
    this.#isGreeted = true
    this.#passOn()
  }

  /** The pipes are closed too, for whatever it has started and may outlive it. */
  kill(): void {
    this.child.kill()
    for (const pipe of this.child.stdio) pipe?.destroy()
    this.#takeLines()
  }

  #takeLines(): ReadonlyArray<string> {
    const lines = this.#held.split("\n").map((line) => line.trim())
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#held = ""
    return lines.filter((line) => line !== "")
  }

  #passOn(): void {
    for (const line of this.#takeLines()) this.#settings.warn?.(line)
  }
}
