// How the values of options are read.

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

/** A value from the command line, with its place there. */
export interface Given {
  readonly at: number
  readonly text: string
}
