// hyla's own small files: what it remembers of disks, and what a run adds to its journal.
import { randomBytes } from "node:crypto"
import { temporaryName } from "../../../core/sync/model/own-names.ts"
import { readFully, writeFully } from "../../disk/bytes.ts"
import { closing, type OpenFolder } from "../../disk/disk.ts"
import { worked } from "../../disk/errors.ts"
import { flushEntry, flushOpen } from "../operations/flush.ts"

const MOST_BYTES = 64 << 10

/** A reader finds all of the file, or what was there before. */
export const writeWhole = (folder: OpenFolder, name: string, bytes: Uint8Array, flush: boolean): void => {
  const temporary = temporaryName(randomBytes(8).toString("hex"))
  try {
    closing(folder.createFile(temporary), (file) => {
      writeFully(file, bytes, 0)
      if (flush) flushOpen(file)
    })
    folder.replace(temporary, folder, name)
  } catch (error) {
    worked(() => folder.unlink(temporary))
    throw error
  }
  if (flush) flushEntry(folder)
}

export const writeJson = (folder: OpenFolder, name: string, value: object, flush: boolean): void =>
  writeWhole(folder, name, Buffer.from(`${JSON.stringify(value)}\n`), flush)

/** The fields of a file that holds one JSON object, or of the first line of one that holds more. None for anything else. */
export const readJson = (folder: OpenFolder, name: string): Readonly<Record<string, unknown>> => {
  const bytes = closing(folder.openFile(name), (file) => readFully(file, new Uint8Array(MOST_BYTES), 0))
  try {
    return { ...(JSON.parse(new TextDecoder().decode(bytes).split("\n")[0]!) as object) }
  } catch {
    return {}
  }
}
