import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { dedupe } from "../../core/history/dedupe.ts"
import { cleanEntries, type Erased, removeEntries, type Unwanted } from "../../core/history/forget.ts"
import { absorb, type ImportReport } from "../../core/history/import/absorb.ts"
import { KINDS, type KindName } from "../../core/history/kinds.ts"
import { type HistoryState, stateLines } from "../../core/history/state.ts"
import { computeStats, type Stats } from "../../core/history/stats.ts"
import { type Entry, MICROS_PER_MS, type Use } from "../../core/history/use.ts"
import { Refused } from "../errors.ts"
import { addEntries } from "./add.ts"
import { attempt, type HistoryError } from "./attempt.ts"
import { type ImportFile, readBatch } from "./import.ts"
import { admissionOf, type Store, storeOf } from "./layout.ts"
import { type ListOptions, listEntries, type QueryOptions, queryPaths } from "./list.ts"
import { locked, tryLocked } from "./locked.ts"
import { presence } from "./paths.ts"
import { loadState, withHistory } from "./read.ts"
import { isCompactionDue, rewrite } from "./rewrite.ts"

type Result<A> = Effect.Effect<A, HistoryError>

/** One history: of commands, of folders or of files. Any number of processes may use it at once. */
export interface History {
  /** Records a use of each text, unless it is one that is never kept. If one is refused, none is recorded. */
  readonly add: (text: string | ReadonlyArray<string>) => Result<void>
  /** Each entry once, at the place of its latest use, oldest first. */
  readonly list: (options?: ListOptions) => Result<ReadonlyArray<Entry>>
  /** The paths that match the words, best first. */
  readonly query: (words: ReadonlyArray<string>, options?: QueryOptions) => Result<ReadonlyArray<string>>
  /** Every use, oldest first. */
  readonly uses: Result<ReadonlyArray<Use>>
  /** The `top` most used and slowest commands, and how often they fail. */
  readonly stats: (top: number) => Result<Stats>
  /** Erases entries from every file of the history, and returns them. */
  readonly remove: (unwanted: Unwanted) => Result<ReadonlyArray<string>>
  /** The same. It also gives the machines that had a use of them. */
  readonly erase: (unwanted: Unwanted) => Result<Omit<Erased, "state">>
  /** Drops the paths that are gone and all but the newest `max` entries, and returns what it dropped. */
  readonly clean: (max?: number) => Result<ReadonlyArray<string>>
  readonly import: (file: ImportFile) => Result<ImportReport>
  /** The lines of a file that `import` merges into another history. */
  readonly export: Result<Iterable<string>>
  /** Folds what was recorded lately into the snapshot, unless another process is doing so. */
  readonly compact: Result<void>
}

const historyOf = (store: Store): History => {
  const { kind, folder } = store
  const timed = <A>(calls: (now: number) => A): Result<A> =>
    Effect.flatMap(Clock.currentTimeMillis, (now) => attempt(folder, () => calls(now)))

  const edit = <A extends { readonly state: HistoryState }>(
    change: (state: HistoryState, now: number) => A,
  ): Result<A> => locked(store, (now) => rewrite(store, (state) => change(state, now)))

  const compact = Effect.asVoid(tryLocked(store, () => rewrite(store, (state) => ({ state }))))
  const isDue = attempt(folder, () => isCompactionDue(store))
  const uses = attempt(folder, () => loadState(store).uses)

  /** Looks at the disk before the lock is taken, since a mount may be slow to answer. */
  const goneOf = (all: ReadonlyArray<Use>): ReadonlySet<string> =>
    new Set(dedupe(all).flatMap(({ text }) => (["gone", "other"].includes(presence(kind, text)) ? [text] : [])))

  const erase: History["erase"] = (unwanted) =>
    "containing" in unwanted && unwanted.containing === ""
      ? Effect.fail(new Refused({ message: "every entry contains the empty text; nothing was removed" }))
      : Effect.map(
          edit((state, now) => removeEntries(state, unwanted, now * MICROS_PER_MS)),
          ({ texts, withoutFolder, hosts }) => ({ texts, withoutFolder, hosts }),
        )

  return {
    add: (text) =>
      Effect.gen(function* () {
        yield* timed((now) => addEntries(store, [text].flat(), now))
        yield* Effect.ignore(Effect.whenEffect(compact, isDue))
      }),
    list: (options = {}) => attempt(folder, () => [...listEntries(store, options)].flat()),
    query: (words, options = {}) => timed((now) => queryPaths(store, words, options, now)),
    uses,
    stats: (top) => attempt(folder, () => withHistory(store, (history) => computeStats(history, top))),
    remove: (unwanted) => Effect.map(erase(unwanted), ({ texts }) => texts),
    erase,
    clean: (max) =>
      Effect.gen(function* () {
        const gone = goneOf(kind.onDisk ? yield* uses : [])
        return (yield* edit((state) => cleanEntries(state, gone, max))).texts
      }),
    import: (file) =>
      Effect.gen(function* () {
        const batch = yield* attempt(file.name, () => readBatch(kind, file))
        return (yield* edit((state, now) => absorb(state, batch, admissionOf(kind), now * MICROS_PER_MS))).report
      }),
    export: Effect.map(uses, (all) => ({ [Symbol.iterator]: () => stateLines(kind.name, all) })),
    compact,
  }
}

/** The history as a service. */
export class HistoryStore extends Context.Tag("hyla/HistoryStore")<HistoryStore, History>() {
  /** The user's own history of that kind, or the one under `dataFolder`. */
  static layer(kind: KindName, dataFolder?: string): Layer.Layer<HistoryStore> {
    return Layer.sync(HistoryStore, () => historyOf(storeOf(KINDS[kind], dataFolder)))
  }
}
