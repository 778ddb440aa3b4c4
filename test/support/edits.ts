// What programs do to a tree. Names are few, so that edits meet each other; one that does not fit does nothing.
import fs from "node:fs"
import fc from "fast-check"

const path = fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3 }).map((names) => names.join("/"))
const text = fc.constantFrom("one", "two", "three", "")
const parentMade = (at) => (fs.mkdirSync(at.slice(0, at.lastIndexOf("/")), { recursive: true }), at)
const cleared = (at) => (fs.rmSync(at, { recursive: true, force: true }), at)

const EDITS = {
  write: (at, { text }) => fs.writeFileSync(parentMade(at), text),
  append: (at, { text }) => fs.appendFileSync(at, text),
  save: (at, { text }) => (fs.writeFileSync(parentMade(`${at}.new`), text), fs.renameSync(`${at}.new`, at)),
  mkdir: (at) => fs.mkdirSync(at, { recursive: true }),
  remove: cleared,
  rename: (at, { other }) => fs.renameSync(at, other),
  chmod: (at, { mode }) => fs.chmodSync(at, mode),
  toFile: (at, { text }) => fs.writeFileSync(cleared(at), text),
  toFolder: (at, { text }) => fs.writeFileSync(parentMade(`${cleared(at)}/a`), text),
  toSymlink: (at) => fs.symlinkSync("b", cleared(at)),
}

export const anyEdit = fc.record({
  kind: fc.constantFrom("write", "write", "rename", ...Object.keys(EDITS)),
  path,
  other: path,
  text,
  mode: fc.constantFrom(0o700, 0o755, 0o751),
})

export const edit = (root, { kind, path, other, ...rest }) => {
  try {
    EDITS[kind](`${root}/${path}`, { ...rest, other: `${root}/${other}` })
  } catch (error) {
    if (!error.syscall && !error.code?.startsWith("ERR_FS")) throw error
  }
}
