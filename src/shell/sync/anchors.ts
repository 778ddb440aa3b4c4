// `rsync -a photos backup` anchors patterns above `photos`, and `hyla sync` inside it. So a pattern that was brought
// along from rsync may leave out nothing, and let a private file be copied.
import * as Effect from "effect/Effect"
import { allAncestors, isSafePath, nameOf } from "../../core/sync/model/path.ts"
import type { EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Session } from "./scan.ts"
import { listFolders } from "./tree-scan.ts"

const MOST_WARNINGS = 10

/** A warning for each pattern that starts with the source's own name, and matches nothing. */
export const misplacedAnchors = ({ source, options }: Session): Effect.Effect<ReadonlyArray<string>, EndpointError> =>
  Effect.gen(function* () {
    const names = options.asRsync ? [] : [options.bareName, nameOf(source.root.path)]
    const suspects = options.rules.flatMap(({ pattern }) => {
      const [lead, first, ...rest] = pattern.split("/")
      const certain = pattern.slice(1).replace(/\/+$|\/[^/]*[*?[].*$/s, "")
      return lead === "" && first && names.includes(first) && isSafePath(certain)
        ? { pattern, certain, meant: `/${rest.join("/") || "*"}` }
        : []
    })
    if (suspects.length === 0 || source.root.kind !== "folder") return []
    const tree = yield* listFolders(source.endpoint, [...allAncestors(suspects.map(({ certain }) => certain))], false)
    return suspects
      .filter(({ certain }) => tree.at(certain) === undefined)
      .slice(0, MOST_WARNINGS)
      .map(
        ({ pattern, meant }) =>
          `the pattern ${pattern} matches nothing, since here a leading / stands for SRC itself; did you mean ${meant}?`,
      )
  })
