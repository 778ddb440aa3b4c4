// Plain data, so that a command that must start quickly can read its options without loading @effect/cli.

/** A value from the command line, with its place there. */
export interface Given {
  readonly at: number
  readonly text: string
}

// @effect/cli trims values, takes some for flags and forgets their order, so they reach it sealed in JSON.
export const seal = ({ at, text }: Given): string => JSON.stringify([at, text])
export const unseal = (sealed: string): Given => {
  const [at, text] = JSON.parse(sealed) as [number, string]
  return { at, text }
}

interface Extras {
  readonly short?: string
  /** Accepted, but left to a note in the help. */
  readonly hidden?: boolean
}

/** One option. The strict check, the help, the manual and the completions all read this. */
export interface Option<A> extends Extras {
  readonly name: string
  readonly help: string
  /** What it takes, unless it is a flag. */
  readonly value?: { readonly placeholder: string; readonly accepts?: Reader<unknown>; readonly repeats?: boolean }
  /** What the command gets, from each time that the option was given. */
  readonly interpret: (given: ReadonlyArray<Given>) => A
}

/** Reads a value. `expected` completes the sentence "--name needs …". */
export interface Reader<A> {
  readonly expected: string
  readonly read: (text: string) => A | undefined
  readonly choices?: ReadonlyArray<string>
}

export const anyText: Reader<string> = { expected: "a value", read: (text) => text || undefined }

export const wholeNumber = (least: number, most: number = Number.MAX_SAFE_INTEGER): Reader<number> => ({
  expected: `a whole number from ${least}${most === Number.MAX_SAFE_INTEGER ? " up" : ` to ${most}`}`,
  read: (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
})

export const oneOf = <const A extends string>(choices: ReadonlyArray<A>): Reader<A> => ({
  expected: `one of ${choices.join(", ")}`,
  read: (text) => choices.find((choice) => choice === text),
  choices,
})

export const flag = (name: string, help: string, extras: Extras = {}): Option<boolean> => ({
  ...extras,
  name,
  help,
  interpret: (given) => given.length > 0,
})

/** An option that takes one value. */
export const valued = <A>(
  name: string,
  placeholder: string,
  accepts: Reader<A>,
  help: string,
  extras: Extras = {},
): Option<A | undefined> => ({
  ...extras,
  name,
  help,
  value: { placeholder, accepts },
  interpret: ([given]) => given && accepts.read(given.text),
})

/** An option that may be given many times. */
export const repeated = (name: string, placeholder: string, help: string): Option<ReadonlyArray<Given>> => ({
  name,
  help,
  value: { placeholder, repeats: true },
  interpret: (given) => given,
})
