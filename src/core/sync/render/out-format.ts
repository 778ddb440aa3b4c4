// The lines of `--out-format`, which are also those of `-i` and `-v`.
import { textToBytes } from "../../text/bytes.ts"
import { ROOT } from "../model/path.ts"
import { DELETING, type Item } from "./itemize.ts"

const ESCAPE = /%(-?)(\d*)(.?)/gs

export const problemWithFormat = (format: string): string | undefined => {
  const wrong = [...format.matchAll(ESCAPE)].find(
    ([, , width, letter]) => !/^[inLl%]$/.test(letter!) || Number(width) > 4096,
  )
  return wrong && `${wrong[0]} in a format is not built; it takes %i, %n, %L and %l`
}

const UNSAFE = /[\0-\x08\n-\x1f\x80-\x9f\u2028-\u202e\u2066-\u2069]|\\(?=#\d{3})/gu
const STRAY_BYTE = /[\udc80-\udcff]/gu

const inOctal = (character: string): string =>
  Array.from(textToBytes(character), (byte) => `\\#${byte.toString(8).padStart(3, "0")}`).join("")

export interface LineStyle {
  readonly format: string | undefined
  readonly listsDeletions: boolean
  /** Bytes that are not UTF-8 are left as they are. */
  readonly eightBit: boolean
  /** Under `-R`, rsync names what an absolute source brings with a slash in front. */
  readonly isAbsolute: boolean
}

/** Nothing, if an item of its kind gets no line. */
export const itemLine = (
  item: Item,
  { format, listsDeletions, eightBit, isAbsolute }: LineStyle,
): string | undefined => {
  const { path, kind, code, link, size } = item
  const escaped = (text: string): string =>
    text.replace(UNSAFE, inOctal).replace(STRAY_BYTE, (byte) => (eightBit ? byte : inOctal(byte)))
  const name =
    (isAbsolute && code !== DELETING && path !== ROOT ? "/" : "") + escaped(path) + (kind === "folder" ? "/" : "")
  const hasCodes = format !== undefined && /%-?\d*i/.test(format)
  if (code === DELETING && !hasCodes) return listsDeletions ? `deleting ${name}` : undefined
  if (format === undefined || (!hasCodes && code[0] === "." && kind !== "folder")) return undefined
  const fields: Readonly<Record<string, string>> = { i: code, n: name, L: escaped(link), l: String(size), "%": "%" }
  return format.replace(ESCAPE, (_, left: string, width: string, letter: string) =>
    left ? fields[letter]!.padEnd(Number(width)) : fields[letter]!.padStart(Number(width)),
  )
}
