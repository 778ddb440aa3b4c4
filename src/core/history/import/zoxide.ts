// `db.zo`, or for its other versions what `zoxide query --list --score` prints.
import { bytesToText } from "../../text/bytes.ts"
import {
  eachLine,
  firstLine,
  type Format,
  type Found,
  fromRank,
  fromSeconds,
  type Problem,
  type Source,
} from "./format.ts"

const VERSION = 3
const SCORED = /^ *(\d+(?:\.\d+)?) (\/.*)$/s

const isDatabase = ({ bytes: [version = 0, b, c, d] }: Source): boolean =>
  version > 0 && version < 10 && b === 0 && c === 0 && d === 0

/** Little-endian: u32 version, u64 count, then for each folder u64 length, path, f64 rank, u64 epoch. */
const readDatabase = (bytes: Uint8Array): ReadonlyArray<Found> | Problem => {
  if (bytes[0] !== VERSION) {
    return { cause: `a zoxide database of version ${bytes[0]}; import what \`zoxide query --list --score\` prints` }
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const u64 = (at: number): number => (at + 8 <= bytes.length ? Number(view.getBigUint64(at, true)) : Infinity)
  const entries: Found[] = []
  for (let at = 12; entries.length < u64(4); ) {
    const line = entries.length + 1
    const end = at + 8 + u64(at)
    if (end + 16 > bytes.length) return { cause: `the database is cut short in entry ${line}` }
    const text = bytesToText(bytes.subarray(at + 8, end))
    entries.push({ line, text, count: fromRank(view.getFloat64(end, true)), time: fromSeconds(u64(end + 8)) })
    at = end + 16
  }
  return entries
}

export const zoxide: Format = {
  name: "zoxide",
  kinds: ["folders"],
  holds: "totals",
  recognises: (source) => isDatabase(source) || SCORED.test(firstLine(source)),
  read: (source) =>
    isDatabase(source)
      ? readDatabase(source.bytes)
      : eachLine(source, "a score and a path", (line) => {
          const fields = SCORED.exec(line)
          return fields && { text: fields[2]!, count: fromRank(fields[1]) }
        }),
}
