// How the values of options are read. Nothing here loads Effect, so the quick history commands use it too.
import { parseSince } from "../../../core/history/since.ts"

export interface Reader<A> {
  /** What the help calls the value. */
  readonly placeholder: string
  /** Completes the sentence "--name needs …". */
  readonly expected: string
  readonly read: (text: string) => A | undefined
}

export const anyText = (placeholder: string): Reader<string> => ({
  placeholder,
  expected: "a value",
  read: (text) => text || undefined,
})

export const wholeNumber = (least: number, most: number = Number.MAX_SAFE_INTEGER): Reader<number> => ({
  placeholder: "N",
  expected: `a whole number from ${least}${most === Number.MAX_SAFE_INTEGER ? " up" : ` to ${most}`}`,
  read: (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
})

/** In milliseconds since 1970. */
export const moment: Reader<number> = {
  placeholder: "WHEN",
  expected: "an age like 3h or 2d, or a day like 2026-01-31",
  read: (text) => parseSince(text, Date.now()),
}
