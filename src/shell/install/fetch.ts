// Fetches a pinned archive through this machine's npm, so that its registry, proxy and cache apply.
import { createHash } from "node:crypto"
import * as Command from "@effect/platform/Command"
import type { CommandExecutor } from "@effect/platform/CommandExecutor"
import { FileSystem } from "@effect/platform/FileSystem"
import * as Effect from "effect/Effect"
import type { Archive } from "../../core/host/runtimes.ts"
import { Failed } from "../errors.ts"

export const fetchArchive = ({
  name,
  integrity,
}: Archive): Effect.Effect<Uint8Array, Failed, FileSystem | CommandExecutor> =>
  Effect.gen(function* () {
    const files = yield* FileSystem
    const folder = yield* files.makeTempDirectoryScoped({ prefix: "hyla-install-" })
    const pack = Command.make(
      "npm",
      "pack",
      "--json",
      "--ignore-scripts",
      "--prefer-offline",
      "--loglevel=silent",
      name,
    )
    const said = yield* Command.string(Command.workingDirectory(pack, folder))
    const [packed] = yield* files.readDirectory(folder)
    const fail = (cause: string) => new Failed({ path: name, consequence: "cannot be fetched", cause })
    if (packed === undefined) return yield* fail(/"summary": "((?:[^"\\]|\\")*)/.exec(said)?.[1] ?? "npm pack failed")
    const bytes = yield* files.readFile(`${folder}/${packed}`)
    const isPinned = `sha512-${createHash("sha512").update(bytes).digest("base64")}` === integrity
    return isPinned ? bytes : yield* fail("what the registry has is not what this release of hyla has pinned")
  }).pipe(
    Effect.scoped,
    Effect.mapError((error) =>
      error._tag === "Failed"
        ? error
        : new Failed({ path: error.module === "Command" ? "npm" : name, cause: error.cause ?? error.message }),
    ),
  )
