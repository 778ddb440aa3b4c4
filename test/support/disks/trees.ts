// `writeTree` and `readTree` for the in-memory disk.
import { bytesToText, textToBytes } from "../../../src/core/text/bytes.ts"
import { closing } from "../../../src/shell/disk/disk.ts"
import { Cursor } from "../../../src/shell/disk/cursor.ts"

/** Writes a folder's literal at `/name`, as the disk's user's own. */
export const plant = (disk, name, tree) => {
  const links = new Map()
  const { uid: user } = disk.account()
  const root = disk.asRoot()
  const write = (folder, above, own, node) => {
    const path = `${above}${own}`
    if (node.kind === "file" && links.has(node.link)) {
      return closing(new Cursor(root, { folder: "/" }), (cursor) => {
        const [holder, first] = cursor.locate(links.get(node.link))
        holder.link(first, folder, own)
      })
    }
    if (node.kind === "file" && node.link !== undefined) links.set(node.link, path)
    if (node.kind === "file") closing(folder.createFile(own), (file) => file.write(textToBytes(node.content), 0))
    if (node.kind === "symlink") folder.symlink(own, node.target)
    if (node.kind === "folder") folder.mkdir(own, 0o700)
    closing(folder.hold(own), (entry) => {
      if (node.kind === "folder") for (const child of Object.entries(node.children)) write(entry, `${path}/`, ...child)
      entry.chown(user || (node.uid ?? 0), user || (node.uid ?? 0))
      // An ordinary user could not read the tree otherwise.
      const needed = user === 0 ? 0 : node.kind === "folder" ? 0o500 : 0o400
      if (node.kind !== "symlink") entry.chmod(node.mode | needed)
      for (const attribute of Object.entries(node.xattrs ?? {})) entry.setXattr(...attribute)
      entry.touch([node.time, 0])
    })
  }
  closing(root.open("/"), (top) => write(top, "", name, tree))
}

/** By relative path, in the form of `readTree`. A missing tree is `{}`. */
export const survey = ({ storage: { nodes } }, name) => {
  const entries = []
  const firstNames = new Map()
  const visit = (path, number) => {
    const { kind, mode, uid, gid, time, target, xattrs, bytes, names } = nodes.get(number)
    const [content, sameAs] = [bytes && bytesToText(bytes), firstNames.get(number)]
    entries.push([path, { kind, mode, uid, gid, time: time[0], target, xattrs, content, sameAs }])
    if (sameAs === undefined) firstNames.set(number, path)
    for (const child of [...names.keys()].sort()) {
      if (child !== ".hyla-undo") visit(path === "." ? child : `${path}/${child}`, names.get(child))
    }
  }
  const top = nodes.get(1).names.get(name)
  if (top !== undefined) visit(".", top)
  return Object.fromEntries(entries)
}
