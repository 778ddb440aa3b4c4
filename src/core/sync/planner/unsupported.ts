import { formatBytes } from "../../text/units.ts"
import type { Copyable } from "../entry.ts"
import { nameOf, ROOT } from "../path.ts"
import type { Traits } from "../traits.ts"
import type { Pair } from "./pairs.ts"

/** Why the destination's disk cannot hold the entry, if it cannot. */
export const whyUnsupported = ({ path, collidesWith }: Pair, source: Copyable, traits: Traits): string | undefined => {
  if (collidesWith !== undefined) return `this disk takes the name for ${collidesWith}; rename one of them`
  if (source.kind === "file" && source.size > traits.largestFile) {
    return `${traits.name} holds no file over ${formatBytes(traits.largestFile)}`
  }
  if (traits.posix || path === ROOT) return undefined
  if (source.kind === "symlink") return `${traits.name} holds no symlinks`
  const name = nameOf(path)
  const forbidden = /["*:<>?\\|\0-\x1f]/.exec(name)?.[0]
  if (forbidden) return `${traits.name} allows no '${forbidden}' in a name`
  if (/[\ud800-\udfff]/u.test(name)) return `${traits.name} allows only Unicode names`
  // Linux's drivers drop the dot, and the file would never be found again.
  return name.endsWith(".") ? `${traits.name} allows no dot at the end of a name` : undefined
}
