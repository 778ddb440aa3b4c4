// Puts Node and koffi on a host, or takes them away. The host needs `sh`, `tar` and `gzip`, and no internet.
import type { CommandExecutor } from "@effect/platform/CommandExecutor"
import type { FileSystem } from "@effect/platform/FileSystem"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { type Runtime, runtimeFor } from "../../core/host/runtimes.ts"
import { type CommandError, Failed, Refused } from "../errors.ts"
import { Dialogue, shellCommand } from "../transport/host/dialogue.ts"
import installScript from "../transport/host/install.sh"
import { noteOwnServer } from "../transport/host/notes.ts"
import removeScript from "../transport/host/remove.sh"
import type { RemoteSettings } from "../transport/settings.ts"
import { Ssh } from "../transport/ssh.ts"
import { fetchArchive } from "./fetch.ts"

const CHUNK_BYTES = 256 << 10

export interface Watcher {
  readonly onFetching: (runtime: Runtime) => void
  readonly onSent: (bytes: number, total: number) => void
}

/** Runs a script on the host. `expect` gives the rest of its next line, which must start with that word. */
const converse = (host: string, script: string, settings: RemoteSettings) =>
  Effect.map(
    Effect.acquireRelease(
      Effect.sync(() => new Ssh(host, settings, shellCommand(script))),
      (ssh) => Effect.sync(() => ssh.kill()),
    ),
    (ssh) => {
      const dialogue = new Dialogue(ssh)
      const expect = (word: string): Effect.Effect<ReadonlyArray<string>, Failed> =>
        Effect.gen(function* () {
          const [first, ...rest] = (yield* Effect.promise(() => dialogue.hear())) ?? []
          if (first === word) return rest
          const isThere = ssh.child.exitCode === null && ssh.child.pid !== undefined
          const cause = isThere
            ? "something else than a shell answers; is it a forced command?"
            : yield* Effect.promise(() => ssh.ended)
          return yield* new Failed({ path: host, cause })
        })
      return { ssh, dialogue, expect }
    },
  )

export const installOn = (
  host: string,
  settings: RemoteSettings,
  { onFetching, onSent }: Watcher,
): Effect.Effect<{ version: string; folder: string }, CommandError, FileSystem | CommandExecutor | Scope> =>
  Effect.gen(function* () {
    const { ssh, dialogue, expect } = yield* converse(host, installScript, settings)
    const platform = yield* expect("platform")
    const runtime = runtimeFor(platform)
    if (!runtime) {
      const [system, machine, libc] = platform
      const cause = `hyla has no Node for ${system} on ${machine}${libc === "musl" ? " with musl" : ""}`
      return yield* new Refused({
        path: host,
        cause,
        remedy: "install Node 20 or later from that system's own packages, and hyla will find it",
      })
    }
    onFetching(runtime)
    const archives = yield* Effect.forEach([runtime.koffi ?? [], runtime.node].flat(), fetchArchive, { concurrency: 2 })
    const total = archives.reduce((sum, { length }) => sum + length, 0)
    yield* Effect.promise(() =>
      dialogue.tell(runtime.koffi ? `${archives[0]!.length} ${runtime.koffi.binary}\n` : "0\n"),
    )
    let sent = 0
    for (const archive of archives) {
      for (let at = 0; at < archive.length; at += CHUNK_BYTES) {
        const chunk = archive.subarray(at, at + CHUNK_BYTES)
        yield* Effect.promise(() => dialogue.tell(chunk))
        onSent((sent += chunk.length), total)
      }
    }
    ssh.child.stdin.end()
    const [version = "", ...folder] = yield* expect("installed")
    noteOwnServer(host, settings, true)
    return { version, folder: folder.join(" ") }
  })

export const removeFrom = (host: string, settings: RemoteSettings): Effect.Effect<void, Failed, Scope> =>
  Effect.flatMap(converse(host, removeScript, settings), ({ expect }) =>
    Effect.map(expect("removed"), () => noteOwnServer(host, settings, false)),
  )
