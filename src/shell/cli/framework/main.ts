import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import manifest from "../../../../package.json" with { type: "json" }
import { UsageError } from "../../errors.ts"
import { print } from "../../process/output.ts"
import type { Definition, Handler } from "./command.ts"
import { completions } from "./completions.ts"
import { dispatch } from "./dispatch.ts"
import { renderHelp } from "./help.ts"
import { runToExit } from "./run-to-exit.ts"
import { check, type Located, locate } from "./strict.ts"

const show = (text: string): Effect.Effect<void> => Effect.sync(() => void print(text))

const handle = (root: Definition, located: Located): Handler =>
  Either.match(check(located), {
    onLeft: (message): Handler => Effect.fail(new UsageError({ message })),
    onRight: (request): Handler => {
      switch (request.kind) {
        case "run":
          return dispatch(request.leaf, request.normalised)
        case "help":
          return show(renderHelp(located.definition, located.title))
        case "version":
          return show(`${manifest.version}\n`)
        case "completions":
          return Effect.flatMap(completions(root, request.shell), show)
      }
    },
  })

/** Runs a command line and ends the process. */
export const runCommand = (root: Definition, args: ReadonlyArray<string>): void => {
  const located = locate(root, args)
  const handler = Effect.suspend(() => handle(root, located))
  runToExit(located.title, Effect.provide(handler, NodeFileSystem.layer))
}
