// What `add` does with its arguments, whether it came the quick way or through @effect/cli.

export const isPaused = (): boolean => (process.env.HYLA_OFF || "0") !== "0"

/** Hooks pass on whatever was typed, so the only argument of `add` is the entry even if it looks like an option. */
export const withEntryAsOperand = (args: ReadonlyArray<string>): ReadonlyArray<string> =>
  args.length === 2 && args[0] === "add" && args[1] !== "--help" ? ["add", "--", args[1]!] : args
