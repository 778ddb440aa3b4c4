// Controls, line separators, the marks that reorder text, and bytes that are not UTF-8.
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu
const NAMED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\x1b": "\\e" }

const escape = (character: string): string => {
  const code = character.charCodeAt(0)
  const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff)
  const digits = (isByte ? code & 0xff : code).toString(16)
  return NAMED[character] ?? (isByte ? `\\x${digits.padStart(2, "0")}` : `\\u${digits.padStart(4, "0")}`)
}

/** The text on one line, with everything that a terminal would act on shown as an escape. */
export const printable = (text: string): string => text.replace(UNSAFE, escape)

/** JSON on one line that is also safe on a terminal: `JSON.stringify` leaves DEL and the C1 controls raw. */
export const jsonLine = (value: unknown): string =>
  JSON.stringify(value).replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`)
