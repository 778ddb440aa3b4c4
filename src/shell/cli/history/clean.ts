import * as Effect from "effect/Effect"
import type { Kind } from "../../../core/history/kinds.ts"
import { plural } from "../../../core/text/units.ts"
import { command, type Leaf } from "../framework/command.ts"
import { valued, wholeNumber } from "../framework/option.ts"
import { opened } from "./opened.ts"
import { say } from "./print.ts"

export const clean = (kind: Kind): Leaf =>
  command({
    name: "clean",
    summary: kind.onDisk ? `drop the ${kind.name} that are gone, or old` : "drop old commands",
    options: { max: valued("max", "N", wholeNumber(0), "keep only the newest N") },
    notes: kind.onDisk ? [`A ${kind.noun} on a disk that is not plugged in counts as gone.`] : [],
    examples: [[`${kind.program} clean --max 10000`, "keep the newest ten thousand"]],
    run: ({ max }) =>
      opened(kind).pipe(
        Effect.flatMap((history) => history.clean(max)),
        Effect.map((dropped) => say(`Dropped ${plural(dropped.length, kind.noun)}.`)),
      ),
  })

export const compact = (kind: Kind): Leaf =>
  command({
    name: "compact",
    summary: "fold the spools into the snapshot",
    hidden: true,
    options: {},
    examples: [[`${kind.program} compact`, "do now what otherwise happens by itself"]],
    run: () => Effect.flatMap(opened(kind), (history) => history.compact),
  })
