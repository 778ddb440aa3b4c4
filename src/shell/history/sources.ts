// Reads what there is to import.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs"
import * as Command from "@effect/platform/Command"
import * as Effect from "effect/Effect"
import { isSqlite } from "../../core/history/sqlite/pages.ts"
import { formatBytes } from "../../core/text/units.ts"
import { Failed } from "../errors.ts"
import { nativePath } from "../process/native-path.ts"
import { errorCode } from "../process/system-error.ts"
import { readChunks } from "../process/waiting-io.ts"
import { attempt, type HistoryError, historyError } from "./attempt.ts"
import type { ImportFile } from "./import.ts"
import { capture, type OnPlatform, platformError } from "./platform.ts"
import { findProgram } from "./programs.ts"
import { StoreError } from "./store-error.ts"

const MAX_FILE_BYTES = 500_000_000
const DATABASE_TRIES = 5

export interface Source {
  readonly name: string
  readonly read: OnPlatform<ImportFile>
}

interface FileSource extends Source {
  readonly read: Effect.Effect<ImportFile, HistoryError>
}

type Contents = Pick<ImportFile, "bytes" | "wal">

/**
 * A file and, if it is a database, its write-ahead log. No lock is taken, since that would mean writing beside it.
 * The two fit together unless the log was folded into the database between the readings, and then they are read again.
 */
const readWithLog = (path: string): Contents => {
  const native = nativePath(path)
  const changedAt = (): bigint => statSync(native, { bigint: true }).mtimeNs
  for (let tries = 0; tries < DATABASE_TRIES; tries++) {
    const before = changedAt()
    const bytes = readFileSync(native)
    if (!isSqlite(bytes)) return { bytes }
    const log = Buffer.concat([realpathSync.native(native, "buffer"), Buffer.from("-wal")])
    try {
      const wal = existsSync(log) ? readFileSync(log) : undefined
      if (changedAt() === before) return { bytes, wal }
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error
    }
  }
  throw new StoreError("refused", `${path}: the database keeps changing; try again when nothing is writing to it`)
}

/** A file, or with `-` standard input. */
export const fileSource = (path: string, format?: string): FileSource => {
  const name = path === "-" ? "standard input" : path
  const refuseOver = (bytes: number): void => {
    if (bytes <= MAX_FILE_BYTES) return
    throw new StoreError("refused", `${name}: over ${formatBytes(MAX_FILE_BYTES)}; import it in parts`)
  }
  const ifRegular = attempt(name, () => {
    const stats = path === "-" ? undefined : statSync(nativePath(path))
    if (!stats?.isFile()) return undefined
    refuseOver(stats.size)
    return readWithLog(path)
  })
  const gather = async (): Promise<Uint8Array> => {
    const chunks: Uint8Array[] = []
    let bytes = 0
    for await (const chunk of readChunks(path)) {
      chunks.push(chunk)
      bytes += chunk.length
      refuseOver(bytes)
    }
    return Buffer.concat(chunks)
  }
  const streamed = Effect.tryPromise({ try: gather, catch: (error) => historyError(name, error) })
  const read = Effect.gen(function* () {
    return { name, format, ...((yield* ifRegular) ?? { bytes: yield* streamed }) }
  })
  return { name, read }
}

/** Several files of one format, to be imported as one. */
export const folderSource = (name: string, paths: ReadonlyArray<string>, format: string): Source => ({
  name,
  read: Effect.map(
    Effect.forEach(paths, (path) => fileSource(path, format).read),
    (parts) => ({ name, format, bytes: new Uint8Array(), parts }),
  ),
})

/** What the program of that format prints, if it is installed. */
export const programSource = (
  format: string,
  args: ReadonlyArray<string>,
  settings: Readonly<Record<string, string>> = {},
): ReadonlyArray<Source> => {
  if (!findProgram(format)) return []
  const name = [format, ...args].join(" ")
  const read = Effect.gen(function* () {
    const command = Command.env(Command.make(format, ...args), settings)
    const { status, stdout, stderr } = yield* Effect.mapError(capture(command, MAX_FILE_BYTES), platformError(name))
    if (status === 0 && stdout.length <= MAX_FILE_BYTES) return { name, format, bytes: stdout }
    const said = String(stderr).trim().split("\n")[0]
    const failure = `it ended with status ${status}${said && ` (${said})`}`
    return yield* new Failed({ path: name, cause: stdout.length > MAX_FILE_BYTES ? "it prints too much" : failure })
  })
  return [{ name, read }]
}
