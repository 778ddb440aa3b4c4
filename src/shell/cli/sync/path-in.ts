import { posix } from "node:path"
import * as Effect from "effect/Effect"
import { isSafePath, ROOT } from "../../../core/sync/model/path.ts"
import { UsageError } from "../../errors.ts"
import type { Side } from "../../sync/connect.ts"

/** PATH as a plan spells it. It may have been typed with `./` or a final slash, or as a whole path into DEST. */
export const pathIn = ({ root }: Side, typed: string): Effect.Effect<string, UsageError> => {
  const relative = typed.startsWith("/") ? posix.relative(root.path, typed) || ROOT : typed
  const path = posix.normalize(relative).replace(/\/$/, "")
  return typed !== "" && isSafePath(path)
    ? Effect.succeed(path)
    : new UsageError({ message: `"${typed}" is no path inside ${root.label}; give PATH relative to DEST` })
}
