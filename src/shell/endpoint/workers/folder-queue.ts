import * as Effect from "effect/Effect"

type Done<E> = Effect.Effect<void, E>

/** What a call leaves: the folders that are still to be visited, and other work that may go on meanwhile. */
export type Visit<E> = (
  folders: ReadonlyArray<string>,
) => Effect.Effect<{ readonly pending: ReadonlyArray<string>; readonly meanwhile?: Done<E> | undefined }, E>

const FOLDERS_A_CALL = 500

/** Hands folders to several calls at once, each of which may find more. */
export class FolderQueue {
  readonly #lanes: () => number
  readonly #waiting: string[] = []
  #inFlight = 0

  constructor(lanes: () => number) {
    this.#lanes = lanes
  }

  /**
   * Whichever call ends takes on what is waiting, so the queue is empty once every `add` has ended. Where the calls
   * descend, any folder may turn out to be most of the tree, so the folders are `spread` over the free lanes.
   */
  add<E>(folders: ReadonlyArray<string>, visit: Visit<E>, spread: boolean): Done<E> {
    return Effect.suspend(() => {
      for (const folder of folders.toReversed()) this.#waiting.push(folder)
      const calls: Array<Done<E>> = []
      for (const lanes = this.#lanes(); this.#inFlight < lanes && this.#waiting.length > 0; this.#inFlight++) {
        const share = Math.ceil(this.#waiting.length / (spread ? lanes - this.#inFlight : 1))
        const call = visit(this.#waiting.splice(-Math.min(share, FOLDERS_A_CALL)).reverse())
        calls.push(
          Effect.flatMap(call, ({ pending, meanwhile }) => {
            this.#inFlight--
            const rest = this.add(pending, visit, spread)
            return meanwhile ? Effect.zipLeft(rest, meanwhile, { concurrent: true }) : rest
          }),
        )
      }
      return calls.length === 1 ? calls[0]! : Effect.all(calls, { concurrency: "unbounded", discard: true })
    })
  }
}
