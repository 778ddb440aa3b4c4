import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { print, printLines } from "../../process/output.ts"
import { command, type Leaf } from "../framework/command.ts"
import { opened } from "./opened.ts"
import { forStdout } from "./print.ts"

export const exportCommand = (kind: Kind): Leaf =>
  command({
    name: "export",
    summary: "print every use, in the form that import merges",
    options: {},
    examples: [[`${kind.program} export > ${kind.name}.hyla`, "make a backup"]],
    run: () =>
      Effect.gen(function* () {
        const lines = yield* (yield* opened(kind)).export
        const shown = forStdout()
        printLines(lines, (text) => print(text.replace(/[^\t\n]+/g, shown)))
      }),
  })
