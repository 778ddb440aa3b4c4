import type { Entry } from "../model/entry.ts"
import type { Fold } from "../model/name-index.ts"
import { joinPath } from "../model/path.ts"
import { kindAt, namesOf, sizeOfTwins } from "../model/shard.ts"
import type { Contents } from "../model/scanned-tree.ts"
import type { PlanInput } from "../model/plan-input.ts"

/** What the two sides have at one path. */
export interface Pair {
  readonly path: string
  readonly source: Entry | undefined
  readonly destination: Entry | undefined
  /** Another name in the source's folder, which the destination's disk takes for this one. */
  readonly collidesWith?: string | undefined
}

/** A name, with its place in each side's listing. */
interface Match {
  readonly name: string
  readonly source?: number
  readonly destination?: number | undefined
  readonly collidesWith?: string
}

const matchNames = (
  sources: ReadonlyArray<string>,
  destinations: ReadonlyArray<string>,
  fold: Fold,
  takesPart: (source: number) => boolean,
): ReadonlyArray<Match> => {
  const unmatched = new Map(destinations.map((name, index) => [fold(name), index]))
  // Of names that fold into one, the spelling that the destination already has wins, so that runs never flip-flop.
  const winners = new Map<string, string>()
  sources.forEach((name, index) => {
    const key = fold(name)
    if (takesPart(index) && (!winners.has(key) || destinations[unmatched.get(key) ?? -1] === name)) {
      winners.set(key, name)
    }
  })
  const matches = sources.map((name, source): Match => {
    const key = fold(name)
    const winner = winners.get(key) ?? name
    if (winner !== name) return { name, source, collidesWith: winner }
    const destination = unmatched.get(key)
    unmatched.delete(key)
    return { name, source, destination }
  })
  if (unmatched.size === 0) return matches
  for (const destination of unmatched.values()) matches.push({ name: destinations[destination]!, destination })
  return matches.sort((a, b) => (a.name < b.name ? -1 : 1))
}

/**
 * The pairs in one folder, by name. Files that agree in everything are only counted if `isSettled` lets them be: in
 * most runs that is nearly all of them.
 */
export const pairsIn = (
  folder: string,
  from: Contents,
  to: Contents | undefined,
  { source, destination }: PlanInput,
  isSettled: (name: string, size: number) => boolean,
): { readonly pairs: ReadonlyArray<Pair>; readonly twins: number } => {
  // What the source's listing leaves out would look extraneous beside a whole one, and be deleted.
  if (from.listing.agreed && !to?.listing.agreed) throw new RangeError(`${folder} was scanned in two ways`)
  const pairs: Pair[] = []
  let twins = 0
  const add = (name: string, a: number | undefined, b: number | undefined, collidesWith?: string): void => {
    if (to && a !== undefined && b !== undefined) {
      const size = sizeOfTwins(from.shard, from.listing.firstRow + a, to.shard, to.listing.firstRow + b)
      if (size !== undefined && isSettled(name, size)) {
        twins++
        return
      }
    }
    const path = joinPath(folder, name)
    pairs.push({
      path,
      source: a === undefined ? undefined : source.entry(path, from.shard, from.listing.firstRow + a),
      destination: to && b !== undefined ? destination.entry(path, to.shard, to.listing.firstRow + b) : undefined,
      collidesWith,
    })
  }
  const names = namesOf(from.listing)
  if (to ? from.listing.names === to.listing.names : !destination.fold) {
    names.forEach((name, index) => add(name, index, index))
  } else {
    const takesPart = (index: number): boolean => kindAt(from.shard, from.listing.firstRow + index) !== "excluded"
    const fold = destination.fold ?? ((name) => name)
    for (const match of matchNames(names, to ? namesOf(to.listing) : [], fold, takesPart)) {
      add(match.name, match.source, match.destination, match.collidesWith)
    }
  }
  return { pairs, twins }
}
