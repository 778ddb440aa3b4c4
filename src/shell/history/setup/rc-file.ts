// A start-up file is the user's own: often a symlink into a repository, and not always UTF-8.
import fs from "node:fs"
import { dirname } from "node:path"
import { writeAll } from "../../process/output.ts"
import { appendTo, replaceFile } from "../files.ts"
import { asOwnerOf } from "../owner.ts"

/**
 * Changes the file that `path` leads to from the text `before` to `after`, where `undefined` is no file. The calls are
 * synchronous, since under `sudo` the whole process acts as the file's owner for as long as they last.
 */
export const changeRc = (path: string, before: string | undefined, after: string | undefined): void =>
  asOwnerOf(path, () => {
    if (after === before) return
    if (after?.startsWith(before ?? "")) {
      fs.mkdirSync(dirname(path), { recursive: true })
      return appendTo(path, after.slice(before?.length), 0o644)
    }
    const real = fs.realpathSync(path)
    fs.accessSync(real, fs.constants.W_OK)
    if (after === undefined) return fs.rmSync(real)
    const { mode } = fs.statSync(real)
    replaceFile(real, (fd) => {
      writeAll(fd, after)
      fs.fchmodSync(fd, mode)
    })
  })
