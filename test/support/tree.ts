// Trees as literals: `{ "a.txt": file("hi", { mode: 0o755 }), docs: folder({ … }) }`.
// Names, contents and targets are strings that may stand for any bytes (see `bytesToText`). Times are in seconds.
import fs from "node:fs"
import { bytesToText, textToBytes } from "../../src/core/text/bytes.ts"
import { nativePath } from "../../src/shell/process/native-path.ts"

export const TIME = 1_600_000_000

/** Files with the same `link` label are hard links to one another; the first to be written decides what they hold. */
export const file = (content = "", extras = {}) => ({ kind: "file", content, mode: 0o644, time: TIME, ...extras })
export const folder = (children = {}, extras = {}) => ({ kind: "folder", children, mode: 0o755, time: TIME, ...extras })
export const symlink = (target, extras = {}) => ({ kind: "symlink", target, time: TIME, ...extras })

const write = (path, node, links) => {
  const native = nativePath(path)
  if (node.kind === "file" && links.has(node.link)) return fs.linkSync(links.get(node.link), native)
  if (node.link !== undefined) links.set(node.link, native)
  if (node.kind === "file") fs.writeFileSync(native, textToBytes(node.content))
  if (node.kind === "symlink") fs.symlinkSync(nativePath(node.target), native)
  if (node.kind === "folder") {
    fs.mkdirSync(native, { recursive: true })
    for (const [name, child] of Object.entries(node.children)) write(`${path}/${name}`, child, links)
  }
  if (node.uid !== undefined) fs.lchownSync(native, node.uid, node.gid ?? node.uid)
  if (node.kind !== "symlink") fs.chmodSync(native, node.mode)
  fs.lutimesSync(native, String(node.time), String(node.time))
}

/** Writes a node, or the children of a folder, at a path. */
export const writeTree = (path, tree) => {
  write(path, typeof tree.kind === "string" ? tree : folder(tree), new Map())
  return path
}

/**
 * What is on the disk, by relative path, the root as `.`: kind, mode, owner, time in nanoseconds, content or target,
 * and for a further name of a hard-linked file the first one. Two trees are equal if these are. A missing tree is `{}`.
 */
export const readTree = (root) => {
  const entries = {}
  const firstNames = new Map()
  const visit = (relative) => {
    const native = nativePath(relative === "." && fs.statSync(nativePath(root)).isFile() ? root : `${root}/${relative}`)
    const stats = fs.lstatSync(native, { bigint: true })
    const kind = stats.isFile()
      ? "file"
      : stats.isDirectory()
        ? "folder"
        : stats.isSymbolicLink()
          ? "symlink"
          : "special"
    const entry = {
      kind,
      mode: Number(stats.mode) & 0o7777,
      uid: Number(stats.uid),
      gid: Number(stats.gid),
      time: stats.mtimeNs,
    }
    Object.defineProperty(entries, relative, { value: entry, enumerable: true, writable: true, configurable: true })
    if (kind === "symlink") entry.target = bytesToText(fs.readlinkSync(native, "buffer"))
    if (kind === "file") {
      entry.content = bytesToText(fs.readFileSync(native))
      if (firstNames.has(stats.ino)) entry.sameAs = firstNames.get(stats.ino)
      else firstNames.set(stats.ino, relative)
    }
    for (const name of kind === "folder" ? fs.readdirSync(native, "buffer").map(bytesToText).sort() : []) {
      if (name !== ".hyla-undo") visit(relative === "." ? name : `${relative}/${name}`)
    }
  }
  if (fs.existsSync(nativePath(root))) visit(".")
  return entries
}

/** Only the files' contents, by path. */
export const contentsOf = (root) =>
  Object.fromEntries(
    Object.entries(readTree(root)).flatMap(([path, { kind, content }]) => (kind === "file" ? [[path, content]] : [])),
  )
