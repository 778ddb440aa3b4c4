// Starts hyla on another machine. Only the host goes on the command line: paths travel in the protocol.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process"
import { describeError } from "../process/system-error.ts"
import type { RemoteSettings } from "./settings.ts"

const NOT_FOUND = 127
/** ssh's last words belong in the line that reports its end, so what it says is held back this long. */
const HOLD_MILLISECONDS = 300

export class Ssh {
  readonly child: ChildProcessWithoutNullStreams
  readonly #settings: RemoteSettings
  #held = ""
  #lastLine = ""
  #timer: NodeJS.Timeout | undefined

  /** `onEnd` gets the cause, in one line. */
  constructor(host: string, settings: RemoteSettings, wasGreeted: () => boolean, onEnd: (cause: string) => void) {
    const [program = "ssh", ...options] = settings.rsh ?? []
    const command = settings.remoteCommand ?? "hyla"
    this.#settings = settings
    this.child = spawn(program, [...options, host.replace(/\[(.*)\]$/, "$1"), `${command} serve`])
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#held = (this.#held + text).slice(-4096)
      this.#timer ??= setTimeout(() => this.#passOn(), HOLD_MILLISECONDS).unref()
    })
    this.child.on("error", (error) =>
      onEnd(`cannot run ${program}: ${describeError(error)}; install it, or name another with -e`),
    )
    this.child.on("close", (status) => {
      const said = this.#takeLines().slice(-3).join(" ") || this.#lastLine
      if (wasGreeted()) onEnd(`the connection was lost${said && ` (${said})`}; run again to resume`)
      else if (status !== NOT_FOUND) onEnd(`${program} failed${said ? `: ${said}` : ` with status ${status}`}`)
      else
        onEnd(
          `${command} was not found there; install it with \`npm install -g hyla\`, or give its path with --remote-command`,
        )
    })
  }

  #takeLines(): ReadonlyArray<string> {
    const lines = this.#held.split("\n").map((line) => line.trim())
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#held = ""
    return lines.filter((line) => line !== "")
  }

  #passOn(): void {
    for (const line of this.#takeLines()) this.#settings.warn?.((this.#lastLine = line))
  }
}
