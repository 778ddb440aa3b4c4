// A start-up file is the user's own: often a symlink into a repository, and not always UTF-8.
import fs from "node:fs"
import { dirname } from "node:path"
import { bytesToText } from "../../../core/text/bytes.ts"
import { writeAll } from "../../process/output.ts"
import { appendTo, ifThere, replaceFile } from "../files.ts"
import { asOwnerOf } from "../owner.ts"

export const readRc = (path: string): string | undefined => ifThere(() => bytesToText(fs.readFileSync(path)))

/** Changes the file that `path` leads to from the text `before` to `after`, where `undefined` is no file. */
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
