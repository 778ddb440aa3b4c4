/** Limits on a batch: it ends with the item that reaches one. An item over `bytes` is a batch by itself. */
export interface BatchSize {
  readonly items: number
  readonly bytes: number
}

/** The items, in order, in batches. */
export const inBatches = <A>(items: Iterable<A>, size: BatchSize, bytesOf: (item: A) => number = () => 0): A[][] => {
  const batches: A[][] = []
  let bytes = Infinity
  for (const item of items) {
    const own = bytesOf(item)
    if (bytes >= size.bytes || own >= size.bytes || batches.at(-1)!.length >= size.items) {
      batches.push([])
      bytes = 0
    }
    batches.at(-1)!.push(item)
    bytes += own
  }
  return batches
}
