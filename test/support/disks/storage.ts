// What the in-memory disk stores: entries by number, and a log of every write, from which any moment can be replayed.
//
// A power cut is harsher here than on ext4, XFS or btrfs. Any write that was not flushed may be lost, whatever came
// after it, and a file's size may arrive without its bytes. Only two things hold: a rename is atomic, and a write
// does not arrive without the earlier ones to the same name, the same attributes or the same bytes.

export const ROOT_NUMBER = 1

const resized = (bytes, size) => {
  const result = new Uint8Array(size)
  result.set(bytes.subarray(0, size))
  return result
}

const EFFECTS = {
  make: (nodes, { number, node }) => nodes.set(number, { ...node, number, links: 0, names: new Map() }),
  attributes: (nodes, { number, changes, at }) => Object.assign(nodes.get(number), changes, { changed: at }),
  size: (nodes, { number, size, at, time }) => {
    const node = nodes.get(number)
    Object.assign(node, { bytes: resized(node.bytes, size), changed: at, time })
  },
  bytes: (nodes, { number, bytes, position }) => {
    const node = nodes.get(number)
    node.bytes = node.bytes.slice()
    node.bytes.set(bytes, position)
  },
  /** Each edit gives a name in a folder to an entry, or takes it away. */
  names: (nodes, { edits, at, time }) => {
    for (const [folderNumber, name, number] of edits) {
      const folder = Object.assign(nodes.get(folderNumber), { changed: at, time })
      if (folder.names.has(name)) nodes.get(folder.names.get(name)).links--
      if (number === undefined) folder.names.delete(name)
      else {
        folder.names.set(name, number)
        nodes.get(number).links++
      }
    }
  },
}

export class Storage {
  nodes = new Map()
  log = []
  /** By what it touched, the last write that may not have arrived. */
  #latest = new Map()
  #unflushed = []

  /** `keys` names what the write touches, and `flushedWith` the entries whose flush brings it to the disk. */
  write(effect, details, { keys = [], after = [], flushedWith = [] }) {
    const needs = [...keys, ...after].flatMap((key) => this.#latest.get(key) ?? [])
    const write = { effect, details, needs, flushedWith, flushedAt: Infinity }
    for (const key of keys) this.#latest.set(key, write)
    this.log.push(write)
    this.#unflushed.push(write)
    EFFECTS[effect](this.nodes, details)
  }

  /** The keys of all names that a folder has held, and that may not have arrived. */
  keysIn(number) {
    return [...this.#latest.keys()].filter((key) => key.startsWith(`${number}/`))
  }

  flush(isCovered) {
    const settle = (write) => {
      if (write.flushedAt !== Infinity) return
      write.flushedAt = this.log.length
      write.needs.forEach(settle)
    }
    this.#unflushed.filter(({ flushedWith }) => flushedWith.some((n) => isCovered(this.nodes.get(n)))).forEach(settle)
    this.#unflushed = this.#unflushed.filter(({ flushedAt }) => flushedAt === Infinity)
    // A flush is a moment of its own.
    this.log.push({ effect: "flush", needs: [], flushedAt: this.log.length })
  }

  /** Equal for two runs from one start that made the same writes, whatever their temporary names. */
  fingerprint() {
    const writes = this.log.flatMap(({ effect, details }) => (details ? [[effect, details.number, details.edits]] : []))
    return JSON.stringify(writes).replace(/[\da-f]{13,}/g, "")
  }

  /** What is found after a restart at that length of the log. Of what was not flushed, `arrives` picks. */
  at(moment, arrives) {
    const found = new Storage()
    const arrived = new Set()
    for (const write of this.log.slice(0, moment)) {
      const isSafe = write.effect === "make" || write.flushedAt < moment
      if (write.effect === "flush") continue
      if (!isSafe && !(write.needs.every((need) => arrived.has(need)) && arrives(write.effect))) continue
      arrived.add(write)
      found.log.push({ ...write, needs: [], flushedAt: 0 })
      EFFECTS[write.effect](found.nodes, write.details)
    }
    return found
  }
}
