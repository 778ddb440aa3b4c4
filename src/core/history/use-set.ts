import { byTime, mergeUses, type Use } from "./use.ts"

/** Uses, oldest first. An array is one. */
export interface UseList extends Iterable<Use> {
  readonly length: number
  at(position: number): Use | undefined
}

/** Gathers uses, and merges those with one id. */
export interface UseSet<Uses extends UseList> {
  add(use: Use): void
  get(id: string): Use | undefined
  /** Nothing may be added after this. */
  sorted(): Uses
}

export class UseMap implements UseSet<ReadonlyArray<Use>> {
  readonly #uses = new Map<string, Use>()

  add(use: Use): void {
    const known = this.#uses.get(use.id)
    this.#uses.set(use.id, known ? mergeUses(known, use) : use)
  }

  get(id: string): Use | undefined {
    return this.#uses.get(id)
  }

  sorted(): ReadonlyArray<Use> {
    return [...this.#uses.values()].sort(byTime)
  }
}
