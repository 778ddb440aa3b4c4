// The numbers of `--stats`, under the headings that scripts look for.
import { textToBytes } from "../../text/bytes.ts"
import { formatCount } from "../../text/units.ts"
import { ROOT } from "../model/path.ts"
import type { PlanInput } from "../model/plan-input.ts"
import { entryAt, ROW_WIDTH } from "../model/shard.ts"
import { DELETING, type Item } from "./itemize.ts"

const KINDS = { file: "reg", folder: "dir", symlink: "link", special: "special" }
type Counts = Record<keyof typeof KINDS, number>

const none = (): Counts => ({ file: 0, folder: 0, symlink: 0, special: 0 })

const byKind = (counts: Counts): string => {
  const present = Object.entries(counts).filter(([, count]) => count > 0)
  const parts = present.map(([kind, count]) => `${KINDS[kind as keyof Counts]}: ${formatCount(count)}`)
  return (
    formatCount(present.reduce((sum, [, count]) => sum + count, 0)) + (parts.length > 0 ? ` (${parts.join(", ")})` : "")
  )
}

/** One `-h` counts in thousands, and two in units of 1,024. */
const amount = (bytes: number, humanness: number): string => {
  const unit = humanness > 1 ? 1024 : 1000
  const power = humanness === 0 || bytes < unit ? 0 : Math.min(Math.floor(Math.log(bytes) / Math.log(unit)), 5)
  return `${power === 0 ? formatCount(bytes) : (bytes / unit ** power).toFixed(2) + "KMGTP"[power - 1]!} bytes`
}

export class Stats {
  readonly #created = none()
  readonly #deleted = none()
  readonly #transferred = { files: 0, bytes: 0 }

  add({ kind, code, size }: Item): void {
    if (code === DELETING) this.#deleted[kind]++
    if (code.endsWith("+")) this.#created[kind]++
    if (code[0] !== ">" && code[0] !== "<") return
    this.#transferred.files++
    this.#transferred.bytes += size
  }

  /** The source must have been scanned whole. */
  lines(
    { source, singleFile }: PlanInput,
    humanness: number,
    traffic?: { sent: number; received: number },
  ): ReadonlyArray<string> {
    const all = { ...none(), folder: Number(!singleFile && source.at(ROOT) !== undefined) }
    let bytes = 0
    for (const shard of source.shards) {
      for (let row = 0; row * ROW_WIDTH < shard.rows.length; row++) {
        const entry = entryAt(shard, row)
        if (entry.kind in all) all[entry.kind as keyof Counts]++
        bytes += entry.kind === "file" ? entry.size : entry.kind === "symlink" ? textToBytes(entry.target).length : 0
      }
    }
    const { sent, received } = traffic ?? { sent: this.#transferred.bytes, received: 0 }
    return [
      `Number of files: ${byKind(all)}`,
      `Number of created files: ${byKind(this.#created)}`,
      `Number of deleted files: ${byKind(this.#deleted)}`,
      `Number of regular files transferred: ${formatCount(this.#transferred.files)}`,
      `Total file size: ${amount(bytes, humanness)}`,
      `Total transferred file size: ${amount(this.#transferred.bytes, humanness)}`,
      `Total bytes sent: ${amount(sent, humanness).replace(" bytes", "")}`,
      `Total bytes received: ${amount(received, humanness).replace(" bytes", "")}`,
    ]
  }
}
