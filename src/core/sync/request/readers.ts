import { type Reader, wholeNumber } from "../../text/readers.ts"
import type { Owner } from "../model/options.ts"

export const seconds = (least: number): Reader<number> => ({
  placeholder: "SECONDS",
  expected: `a number of seconds${least > 0 ? ` from ${least} up` : ""}`,
  read: (text) => (/^-?\d{1,9}(\.\d+)?$/.test(text) && Number(text) >= least ? Number(text) : undefined),
})

export const countOrAll: Reader<number | "all"> = {
  placeholder: "N|all",
  expected: 'a whole number or "all"',
  read: (text) => (text === "all" ? text : wholeNumber(0).read(text)),
}

const WORD = /(?:[^\s'"]|'[^']*'|"[^"]*")+/g

/** As rsync reads `-e`: split at spaces, with quotes to keep them, and no shell. */
export const words: Reader<ReadonlyArray<string>> = {
  placeholder: "CMD",
  expected: "a command, with its quotes closed",
  read: (text) =>
    text.replace(WORD, "").trim() === ""
      ? text.match(WORD)?.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"))
      : undefined,
}

/** `K` and `KiB` are 1,024 bytes and `KB` 1,000. `+1` or `-1` at the end moves a limit by a byte. */
export const bytes = (placeholder: string, plainUnit: "b" | "k"): Reader<number> => ({
  placeholder,
  expected: "a size like 500K, 1.5M or 2GB",
  read: (text) => {
    const [, number, unit = plainUnit, kind, nudge = "0"] =
      /^(\d+\.?\d*|\.\d+)(?:([kmgtp])(i?b)?|b)?([-+]1)?$/.exec(text.toLowerCase()) ?? []
    const power = /\db/i.test(text) ? 0 : "bkmgtp".indexOf(unit)
    const size = Math.floor(Number(number) * (kind === "b" ? 1000 : 1024) ** power) + Number(nudge)
    return Number.isSafeInteger(size) && size >= 0 ? size : undefined
  },
})

export const owner: Reader<Owner> = {
  placeholder: "USER:GROUP",
  expected: "USER, :GROUP or USER:GROUP",
  read: (text) => {
    const [, user, group] = /^([^\s:,*]*)(?::([^\s:,*]*))?$/.exec(text) ?? []
    const fits = [user, group].every((name) => !(Number(name) >= 2 ** 32 - 1))
    return (user || group) && fits ? { user: user || undefined, group: group || undefined } : undefined
  },
}
