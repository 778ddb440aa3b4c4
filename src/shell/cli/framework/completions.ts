// The scripts that @effect/cli generates offer its own built-in options, which these commands refuse.
import * as Effect from "effect/Effect"
import { UsageError } from "../../errors.ts"
import type { Definition } from "./command.ts"
import { bash } from "./completion/bash.ts"
import { fish } from "./completion/fish.ts"
import { placesOf } from "./completion/places.ts"
import { zsh } from "./completion/zsh.ts"

const GENERATORS = { zsh, bash, fish }

/** The completion script of one of the four commands. */
export const completionScript = (root: Definition, shell: keyof typeof GENERATORS): string =>
  GENERATORS[shell](root.name, placesOf(root))

export const completions = (root: Definition, shell: string): Effect.Effect<string, UsageError> =>
  shell === "zsh" || shell === "bash" || shell === "fish"
    ? Effect.succeed(completionScript(root, shell))
    : Effect.fail(new UsageError({ message: "--completions needs one of zsh, bash, fish" }))
