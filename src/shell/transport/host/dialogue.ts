// Before hyla runs on a host, a small script there and this side take turns. The script's lines start with "hyla says: ".
import type { Ssh } from "../ssh.ts"
import { GREETING } from "../link.ts"

const SAYING = /\nhyla says: ([^\r\n]*)\r?\n/
const MOST_BANNER_BYTES = 64 << 10

/** Between single quotes, no login shell changes a word that lacks these. */
const UNSAFE = /['!\\\n]/

/** The command line that has the host's `sh` run a script. Each of its lines must end as if another followed at once. */
export const shellCommand = (script: string, ...args: ReadonlyArray<string>): string => {
  const line = script
    .replace(/^\s*#.*$/gm, "")
    .replace(/\s+/g, " ")
    .trim()
  const words = [line, "hyla", ...args]
  if (words.some((word) => UNSAFE.test(word))) throw new RangeError("a login shell could change the script")
  return `sh -c ${words.map((word) => `'${word}'`).join(" ")}`
}

export class Dialogue {
  readonly #ssh: Ssh
  #heard = Buffer.from("\n")
  #onNews = (): void => {}
  #hasEnded = false
  readonly #onData = (chunk: Buffer): void => {
    this.#heard = Buffer.concat([this.#heard, chunk])
    this.#onNews()
  }

  constructor(ssh: Ssh) {
    this.#ssh = ssh
    ssh.child.stdin.on("error", () => {})
    ssh.child.stdout.on("data", this.#onData)
    ssh.child.on("close", () => this.#end()).on("error", () => this.#end())
  }

  /** The words of the script's next line. Nothing, if it has ended, or something else has answered in its place. */
  async hear(): Promise<ReadonlyArray<string> | undefined> {
    for (;;) {
      const text = this.#heard.toString("latin1")
      const saying = SAYING.exec(text)
      if (saying) {
        const { index } = saying
        this.#heard = Buffer.concat([
          this.#heard.subarray(0, index + 1),
          this.#heard.subarray(index + saying[0].length),
        ])
        return Buffer.from(saying[1]!, "latin1").toString().split(" ")
      }
      if (this.#hasEnded || GREETING.test(text) || text.length > MOST_BANNER_BYTES) return undefined
      await new Promise<void>((resume) => (this.#onNews = resume))
    }
  }

  /** Ends when the bytes have left this process, or cannot. */
  tell(bytes: Uint8Array | string): Promise<unknown> {
    return new Promise((resume) => this.#ssh.child.stdin.write(bytes, resume))
  }

  /** Leaves all else that the host has printed to the next reader, who must resume the stream. */
  leave(): void {
    const { stdout } = this.#ssh.child
    stdout.off("data", this.#onData).pause()
    if (!stdout.readableEnded) stdout.unshift(this.#heard)
  }

  #end(): void {
    this.#hasEnded = true
    this.#onNews()
  }
}
