// The files that options name: of patterns, of rules, and of paths.
import { bytesToText, concatBytes } from "../../text/bytes.ts"
import { savedLines } from "../../text/saved-lines.ts"
import { formatCount } from "../../text/units.ts"

const MOST_LINE_BYTES = 1 << 20

function* endedByNul(chunks: Iterable<Uint8Array>): Generator<string> {
  let rest: Uint8Array = new Uint8Array()
  for (const chunk of chunks) {
    const bytes = concatBytes([rest, chunk])
    const end = bytes.lastIndexOf(0)
    if (end >= 0) yield* bytesToText(bytes.subarray(0, end)).split("\0")
    rest = bytes.subarray(end + 1)
    if (rest.length > MOST_LINE_BYTES) break
  }
  yield bytesToText(rest)
}

export interface ListFormat {
  readonly endsInNul: boolean
  readonly mostLines: number
  /** What a message calls it. */
  readonly what: string
}

/** What `read` makes of each line. It throws, with the line's number, at the first that is wrong. */
export const readList = <A>(
  chunks: Iterable<Uint8Array>,
  { endsInNul, mostLines, what }: ListFormat,
  read: (line: string) => ReadonlyArray<A>,
): ReadonlyArray<A> => {
  const items: A[] = []
  let number = 0
  for (const line of endsInNul ? endedByNul(chunks) : savedLines(chunks, MOST_LINE_BYTES)) {
    if (++number > mostLines) throw new Error(`it has over ${formatCount(mostLines)} lines`)
    try {
      if (line.includes("\0")) throw new Error(`it holds a NUL, so this is no ${what}, or it needs -0`)
      for (const piece of endsInNul ? [line] : line.split("\r")) items.push(...read(piece))
    } catch (error) {
      throw new Error(`line ${number}: ${(error as Error).message}`, { cause: error })
    }
  }
  return items
}

const MOST_PATHS = 2_000_000
const MOST_PATH_LENGTH = 4096

/** The paths of `--files-from`. Each starts from SRC, even with a slash in front. */
export const readPaths = (chunks: Iterable<Uint8Array>, endsInNul: boolean): ReadonlyArray<string> =>
  readList(chunks, { endsInNul, mostLines: MOST_PATHS, what: "list of paths" }, (line) => {
    if (line === "" || (!endsInNul && /^([#;]|\s*$)/.test(line))) return []
    if (line.length > MOST_PATH_LENGTH) throw new Error(`a path is over ${MOST_PATH_LENGTH} characters long`)
    const path = line.replace(/^\/+/, "") || "."
    if (path.split("/").includes("..")) throw new Error(`${path} climbs out of SRC`)
    return [path]
  })
