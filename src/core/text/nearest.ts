const editDistance = (a: string, b: string): number => {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 1; i <= a.length; i++) {
    const next = [i]
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j]! + 1, next[j - 1]! + 1, row[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1))
    }
    row = next
  }
  return row[b.length]!
}

/** The candidate that `typed` was most likely meant to be, if any is close. */
export const nearest = (typed: string, candidates: ReadonlyArray<string>): string | undefined => {
  const word = typed.toLowerCase().slice(0, 40)
  const distance = (candidate: string): number => (candidate.startsWith(word) ? 0.5 : editDistance(word, candidate))
  const [best] = candidates.toSorted((a, b) => distance(a) - distance(b))
  return best !== undefined && distance(best) <= Math.max(2, word.length / 2) ? best : undefined
}
