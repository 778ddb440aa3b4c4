// Starting, repeating and ending the sharing of a history.
import { rmSync } from "node:fs"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import { type Flaw, placeFiles } from "../../../core/history/share/files.ts"
import { type CommandError, Refused, UsageError } from "../../errors.ts"
import { attempt } from "../attempt.ts"
import { makeFolder } from "../files.ts"
import type { Store } from "../layout.ts"
import { tryLock } from "../lock.ts"
import { locked, persisting } from "../locked.ts"
import { asOwnerOf } from "../owner.ts"
import { type Exchanged, type ExchangeRequest, exchange } from "./exchange.ts"
import { keyFile, loadKey, newKey, saveKey } from "./key.ts"
import type { Call, Place } from "./place.ts"
import { loadSharing, type Sharing, saveSharing, thisHost, type Where, whyLost, writeShared } from "./sharing.ts"

/** Also gives where the place really is. Only with `mayMake` is a missing one made. */
export type OpenPlace = (
  where: Where,
  mayMake: boolean,
) => Effect.Effect<Place & { readonly where: Where }, CommandError, Scope>

export interface Sharer {
  readonly store: Store
  readonly open: OpenPlace
  readonly host?: string | undefined
  /** Called if another exchange has to end first. */
  readonly onWait?: (() => void) | undefined
}

export const FLAWS: Readonly<Record<Flaw, string>> = {
  incomplete: "it is not whole yet, and is left for next time",
  damaged:
    "it is damaged or under another key, and is skipped; if it stays so, delete it, and its writer sends all again",
  newer: "a newer hyla wrote it",
}

export const NOT_SHARED = new UsageError({ message: "this history is not shared; start with `cmd-history sync PLACE`" })

const notShared = (lost: string | undefined): Call<never> => (lost ? new Refused({ message: lost }) : NOT_SHARED)

/** One exchange at a time. The store's own lock is taken only for moments, so that a slow host holds up no `remove`. */
const alone = <A>(
  { store, onWait }: Pick<Sharer, "store" | "onWait">,
  work: (sharing: Sharing) => Effect.Effect<A, CommandError, Scope>,
): Call<A> => {
  const lock = attempt(store.sharing, () =>
    asOwnerOf(store.folder, () => (makeFolder(store.sharing), tryLock(store.sharing))),
  )
  return Effect.acquireUseRelease(
    Effect.flatMap(lock, (release) =>
      release ? Effect.succeed(release) : (onWait?.(), Effect.interruptible(persisting(store.sharing, lock))),
    ),
    () =>
      Effect.scoped(
        Effect.flatMap(
          attempt(store.sharing, () => loadSharing(store)),
          work,
        ),
      ),
    (release) => Effect.sync(release),
  )
}

/** The hooks start no exchange for five minutes from then. */
const noteTime = (store: Store): Call<void> =>
  Effect.flatMap(Clock.currentTimeMillis, (now) =>
    attempt(store.exchanged, () => writeShared(store, store.exchanged, String(Math.floor(now / 1000)))),
  )

/** For `hyla doctor`. */
const noteResult = (store: Store, sharing: () => Sharing, problem: string | undefined): Call<void> =>
  Effect.flatMap(Clock.currentTimeMillis, (at) =>
    attempt(store.sharing, () => saveSharing(store, { ...sharing(), last: { at, problem } })),
  )

const exchangeAndNote = (request: ExchangeRequest): Call<Exchanged> =>
  Effect.tap(exchange(request), ({ sharing, flawed }) => {
    const [name] = flawed.find(([, flaw]) => flaw === "damaged") ?? []
    return noteResult(request.store, () => sharing, name && `${request.place.label}/${name}: ${FLAWS.damaged}`)
  })

export interface Started extends Exchanged {
  readonly hasMadeKey: boolean
  /** The address of the place that it has moved from. */
  readonly left: string | undefined
}

/** Without a key it takes the one that this machine has, or else makes one. */
export const startSharing = (
  { store, open, onWait, host = thisHost() }: Sharer,
  where: Where,
  given: Buffer | undefined,
): Call<Started> =>
  alone({ store, onWait }, (before) =>
    Effect.gen(function* () {
      const place = yield* open(where, true)
      const known = given ?? (yield* attempt(keyFile(store), () => loadKey(store)))
      if (!known && placeFiles((yield* place.list).files).length > 0) {
        const remedy = "run `cmd-history sync --show-key` on one of them, and give that to --key-file"
        return yield* new Refused({ path: place.label, cause: "other machines share through it", remedy })
      }
      const key = known ?? newKey()
      const left = before.where?.address === place.where.address ? undefined : before.where?.address
      // Every file is read again, which proves the key.
      const sharing: Sharing = { ...before, where: place.where, seen: [], own: {}, owes: "everything" }
      const save = attempt(store.sharing, () => (saveKey(store, key), saveSharing(store, sharing)))
      const onAccepted = Effect.zipRight(save, noteTime(store))
      return { ...(yield* exchangeAndNote({ store, place, key, sharing, host, onAccepted })), hasMadeKey: !known, left }
    }),
  )

export const exchangeNow = ({ store, open, onWait, host = thisHost() }: Sharer, retire?: string): Call<Exchanged> => {
  const run = (sharing: Sharing) =>
    Effect.gen(function* () {
      if (sharing.where === undefined) return yield* NOT_SHARED
      yield* noteTime(store)
      const key = yield* attempt(keyFile(store), () => loadKey(store))
      const remedy = "start again with `cmd-history sync PLACE --key-file FILE`"
      if (!key) return yield* new Refused({ path: keyFile(store), cause: "it is missing or damaged", remedy })
      const place = yield* open(sharing.where, false)
      return yield* exchangeAndNote({ store, place, key, sharing, host, retire })
    })
  const noteFailure = ({ message }: CommandError) =>
    retire === undefined ? Effect.ignore(noteResult(store, () => loadSharing(store), message)) : Effect.void

  return Effect.gen(function* () {
    // Taking the lock would make a folder in a store that is not shared.
    const before = yield* attempt(store.sharing, () => loadSharing(store))
    if (before.where === undefined) return yield* notShared(whyLost(store, before))
    return yield* alone({ store, onWait }, (sharing) => Effect.tapError(run(sharing), noteFailure))
  })
}

/** The key and what has come from other machines stay. Gives where it was shared, if it was. */
export const stopSharing = ({ store, onWait }: Sharer): Call<Where | undefined> =>
  alone({ store, onWait }, ({ where, ...sharing }) =>
    locked(store, () => {
      for (const path of [store.exchanged, store.outbox]) rmSync(path, { force: true })
      if (where) saveSharing(store, { ...sharing, last: undefined })
      return where
    }),
  )
