import type { Kind } from "../../../core/history/kinds.ts"
import { addEntries } from "../../history/add.ts"
import { type PlainCommand, plainCommand } from "./plain-command.ts"
import { SAMPLES } from "./samples.ts"

const isPaused = (): boolean => (process.env.HYLA_OFF || "0") !== "0"

export const add = (kind: Kind): PlainCommand => {
  const { operand, entry } = SAMPLES[kind.name]
  return plainCommand({
    name: "add",
    summary: `record a use of a ${kind.noun}`,
    operands: kind.onDisk
      ? { usage: `${operand}...`, least: 1, most: Infinity, complete: "paths" }
      : { usage: operand, least: 1, most: 1 },
    options: {},
    notes: [
      kind.onDisk
        ? "Paths are stored absolute, with symlinks resolved."
        : "A command that is blank, starts with a space or holds a known kind of secret is dropped silently.",
    ],
    examples: [[`${kind.program} add ${entry}`, "remember it"]],
    run: (store, _, texts) => (isPaused() ? undefined : addEntries(store, texts, Date.now())),
  })
}

/** Hooks pass on whatever was typed, so the only argument of `add` is the entry even if it looks like an option. */
export const withEntryAsOperand = (args: ReadonlyArray<string>): ReadonlyArray<string> =>
  args.length === 2 && args[0] === "add" && args[1] !== "--help" ? ["add", "--", args[1]!] : args
