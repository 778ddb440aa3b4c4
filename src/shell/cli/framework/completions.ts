// The scripts that @effect/cli generates offer its own built-in options, which these commands refuse.
import * as Effect from "effect/Effect"
import { UsageError } from "../../errors.ts"
import { bash } from "./completion/bash.ts"
import { fish } from "./completion/fish.ts"
import { placesOf } from "./completion/places.ts"
import { zsh } from "./completion/zsh.ts"
import type { CommandSpec } from "./spec.ts"

const GENERATORS = { zsh, bash, fish }

/** The completion script of one of the four commands. */
export const completionScript = (root: CommandSpec, shell: keyof typeof GENERATORS): string =>
  GENERATORS[shell](root.name, placesOf(root))

export const completions = (root: CommandSpec, shell: string): Effect.Effect<string, UsageError> =>
  shell === "zsh" || shell === "bash" || shell === "fish"
    ? Effect.succeed(completionScript(root, shell))
    : Effect.fail(new UsageError({ message: "--completions needs one of zsh, bash, fish" }))
