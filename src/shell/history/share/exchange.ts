// One exchange: take in what is new in the place, send what is new here, and tidy this machine's own files.
//
// Whatever is done twice does no harm, since uses merge by their ids. So each step is noted only after it is done, and a
// file is removed only after the one that replaces it is whole: an exchange may be killed at any point.
import { randomBytes } from "node:crypto"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Files from "../../../core/history/share/files.ts"
import { freeName, machinesOf } from "../../../core/history/share/machines.ts"
import {
  asShared,
  atStake,
  beyond,
  keysOf,
  type RemovalCounts,
  withRemovals,
} from "../../../core/history/share/removals.ts"
import { type Header, type Item, isUse, segmentsOf, sift } from "../../../core/history/share/segment.ts"
import { MICROS_PER_MS } from "../../../core/history/use.ts"
import { UseMap } from "../../../core/history/use-set.ts"
import { Refused } from "../../errors.ts"
import { attempt } from "../attempt.ts"
import type { Store } from "../layout.ts"
import { locked } from "../locked.ts"
import { loadState } from "../read.ts"
import { rewrite } from "../rewrite.ts"
import { readRemovalCounts } from "../snapshot.ts"
import { Intake } from "./intake.ts"
import { gatherOutgoing } from "./outgoing.ts"
import { type Call, type Place, SealedPlace } from "./place.ts"
import { type Identity, type Sharing, saveSharing, systemHost } from "./sharing.ts"

type Flaw = Files.Flaw
type PlaceFile = Files.PlaceFile

export interface ExchangeRequest {
  readonly store: Store
  readonly place: Place
  readonly key: Buffer
  readonly sharing: Sharing
  readonly host: string
  /** The name of a machine whose files this one is to take over. */
  readonly retire?: string | undefined
  /** Run once the key has proved right, before anything else is changed. */
  readonly onAccepted?: Call<void> | undefined
}

export interface Exchanged {
  readonly sharing: Sharing
  readonly sent: number
  readonly received: number
  readonly removals: number
  /** The files that were skipped, and will be tried again. */
  readonly flawed: ReadonlyArray<readonly [name: string, Flaw]>
}

const READS_AT_ONCE = 8
const microsNow = Effect.map(Clock.currentTimeMillis, (now) => now * MICROS_PER_MS)

class Exchange {
  readonly #request: ExchangeRequest
  readonly #sealed: SealedPlace
  readonly #seen: Set<string>
  readonly #flawed = new Map<string, Flaw>()
  #sharing: Sharing
  #files: ReadonlyArray<PlaceFile> = []
  #me!: Identity

  constructor(request: ExchangeRequest) {
    this.#request = request
    this.#sealed = new SealedPlace(request.place, request.key)
    this.#sharing = request.sharing
    this.#seen = new Set(request.sharing.seen)
  }

  run(): Call<Exchanged> {
    return Effect.gen(this, function* () {
      const { place, onAccepted = Effect.void } = this.#request
      const { files, leftovers } = yield* place.list
      this.#files = Files.placeFiles(files)
      const headers = yield* this.#readHeaders()
      const retiring = yield* this.#identify(headers)
      const hasLost = Files.hasLost(this.#files, this.#me.id, this.#sharing)
      yield* onAccepted
      const { counts, removals } = yield* this.#takeRemovals(headers)
      const received = yield* this.#takeUses(headers, counts)
      const isOwnFlawed = Files.hasFlawedOwn(this.#files, this.#me.id, this.#sharing, this.#flawed)
      yield* this.#note(hasLost || isOwnFlawed ? { owes: "everything" } : {})
      const sent = yield* this.#send(retiring)
      // One that is still there an exchange later is no write under way.
      yield* Effect.ignore(place.remove(leftovers.filter((name) => this.#sharing.leftovers.includes(name))))
      this.#sharing = { ...this.#sharing, leftovers }
      return { sharing: this.#sharing, sent, received, removals, flawed: [...this.#flawed] }
    })
  }

  #readHeaders(): Call<ReadonlyMap<PlaceFile, Header>> {
    return Effect.gen(this, function* () {
      const unread = Files.toRead(this.#files, this.#sharing, (file) => this.#isOwn(file))
      const results = yield* Effect.forEach(unread, (file) => this.#sealed.header(file), { concurrency: READS_AT_ONCE })
      const headers = new Map<PlaceFile, Header>()
      for (const [at, result] of results.entries()) {
        if (typeof result === "string") this.#flawed.set(unread[at]!.name, result)
        else headers.set(unread[at]!, result)
      }
      const refuse = (cause: string, remedy: string) => new Refused({ path: this.#request.place.label, cause, remedy })
      if (results.includes("newer")) return yield* refuse("a newer hyla shares through it", "upgrade this one")
      const isStrange = headers.size === 0 && !this.#files.some(({ id }) => this.#seen.has(id))
      if (isStrange && results.includes("damaged")) {
        return yield* refuse(
          "this is not its key",
          "give --key-file what `cmd-history sync --show-key` prints on a machine that shares there",
        )
      }
      return headers
    })
  }

  /** Notes who is there, and who this is. Gives the ids of the machine that is to be retired. */
  #identify(headers: ReadonlyMap<PlaceFile, Header>): Effect.Effect<ReadonlyArray<string>, Refused> {
    const { host, retire, place } = this.#request
    const { identities, retired } = this.#sharing
    const machines = machinesOf(this.#files, this.#sharing.machines, headers)
    const me = (this.#me = identities[host] ?? { id: randomBytes(4).toString("hex"), name: freeName(host, machines) })
    const retiring = Object.keys(machines).filter((id) => machines[id]![0] === retire)
    if (retire === me.name) return new Refused({ message: `${retire} is this machine; --off stops its sharing` })
    if (retire !== undefined && retiring.length === 0) {
      const names = [...new Set(Object.values(machines).map(([name]) => name))].join(", ")
      return new Refused({
        path: place.label,
        cause: `no machine there is called ${retire}`,
        remedy: `it has ${names}`,
      })
    }
    const kept = [...new Set([...retired, ...retiring.flatMap((id) => machines[id]!)])]
    this.#sharing = {
      ...this.#sharing,
      // The system's name leads to it too, so that HYLA_HOST need be given only once.
      identities: { [systemHost()]: me, ...identities, [host]: me },
      retired: kept,
      machines: { ...machines, [me.id]: [me.name, ...kept] },
    }
    return Effect.succeed(retiring)
  }

  /** Before any use, so that each of those can be sifted as it comes. */
  #takeRemovals(headers: ReadonlyMap<PlaceFile, Header>): Call<{ counts: RemovalCounts; removals: number }> {
    const { store } = this.#request
    const told = beyond(
      [...headers.values()].flatMap(({ removed }) => removed),
      new Map(),
    )
    return Effect.flatMap(this.#lastUses([...headers.keys()], told), (lastUses) =>
      locked(store, (now) => {
        const known = readRemovalCounts(store)
        if (known && beyond(told, known).size === 0) return { counts: known, removals: 0 }
        const { state, removals } = rewrite(store, (before) => {
          const after = withRemovals(known ? before : asShared(before, told, lastUses), told, now * MICROS_PER_MS)
          return { state: after, removals: before.uses.length - after.uses.length }
        })
        return { counts: state.removalCounts!, removals }
      }),
    )
  }

  /** What `asShared` asks. It reads the whole place, so only for a history that is new to sharing and has a stake. */
  #lastUses(files: ReadonlyArray<PlaceFile>, counts: RemovalCounts): Call<ReadonlyMap<string, number>> {
    return Effect.gen(this, function* () {
      const { store } = this.#request
      const lastUses = new Map<string, number>()
      const asked = yield* attempt(store.folder, () =>
        files.length === 0 || readRemovalCounts(store) ? new Set<string>() : atStake(loadState(store), counts),
      )
      for (const file of asked.size > 0 ? files : []) {
        const segment = yield* this.#sealed.segment(file)
        for (const use of typeof segment === "string" ? [] : sift(segment, counts).items.filter(isUse))
          for (const key of keysOf(use))
            if (asked.has(key)) lastUses.set(key, Math.max(use.time, lastUses.get(key) ?? 0))
      }
      return lastUses
    })
  }

  #takeUses(headers: ReadonlyMap<PlaceFile, Header>, counts: RemovalCounts): Call<number> {
    return Effect.gen(this, function* () {
      const { store } = this.#request
      const intake = yield* attempt(store.folder, () => new Intake(store, this.#me.name, this.#sharing.moved))
      // A clock that has been set back, as by a flat battery, does not make all others ahead.
      const [taken, now] = [new Set<string>(), Math.max(yield* microsNow, this.#sharing.latestTime)]
      const clocks = new Map<string, number>()
      for (const [{ machine }, { writtenAt }] of headers)
        clocks.set(machine, Math.max(writtenAt, clocks.get(machine) ?? 0))
      for (const [file, header] of headers) {
        const isOwn = this.#isOwn(file)
        const isCovered = Files.isCovered(header, this.#seen)
        const isNeeded = isOwn || !(taken.has(file.id) || isCovered)
        const segment = isNeeded ? yield* this.#sealed.segment(file) : undefined
        if (typeof segment === "string") this.#flawed.set(file.name, segment)
        else taken.add(file.id)
        if (typeof segment !== "object") continue
        const { items, isStale } = sift(segment, counts)
        if (isStale && isOwn) this.#sharing = { ...this.#sharing, owes: this.#sharing.owes ?? "erasure" }
        if (!this.#seen.has(file.id) && !isCovered) intake.add(items, clocks.get(file.machine)!, now)
      }
      this.#sharing = { ...this.#sharing, moved: intake.moved, latestTime: now }
      if (taken.size > 0 && !(yield* locked(store, () => intake.commit(counts)))) return 0
      for (const id of taken) this.#seen.add(id)
      return intake.received
    })
  }

  /** Gives how many uses were new. */
  #send(retiring: ReadonlyArray<string>): Call<number> {
    return Effect.gen(this, function* () {
      const { store, place } = this.#request
      const { owes, settled } = this.#sharing
      const { items, counts, sent, clear } = yield* locked(store, () =>
        gatherOutgoing(store, this.#sharing, this.#me.name),
      )
      const removed = owes === "everything" ? counts : beyond(counts, new Map(settled))
      const isSound = (file: PlaceFile): boolean => this.#seen.has(file.id) && !this.#flawed.has(file.name)
      const mine = this.#files.filter(({ machine }) => machine === this.#me.id)
      const before = this.#seen.size
      // A first file is written even if it is empty, so that the next machine's key can be checked.
      const uses = yield* this.#write(items, [], removed, counts, owes === "everything")
      const replaced = owes === "everything" ? Files.superseded(mine, this.#seen, this.#flawed) : []
      yield* place.remove(replaced.map(({ name }) => name))
      for (const { name } of replaced) this.#flawed.delete(name)

      const own = this.#files.filter((file) => this.#isOwn(file) && isSound(file) && !replaced.includes(file))
      const mustErase = removed.size > 0 || owes !== undefined
      const groups = mustErase ? own.map((file) => [file]) : Files.toJoin(own.filter((file) => mine.includes(file)))
      for (const group of groups) yield* this.#replace(group, counts, mustErase)
      for (const file of this.#files)
        if (retiring.includes(file.machine) && isSound(file)) yield* this.#replace([file], counts, false)

      if (this.#seen.size > before) this.#files = Files.placeFiles((yield* place.list).files)
      const stamps = this.#files.flatMap((file) =>
        this.#isOwn(file) && isSound(file) ? [[file.name, Files.stampOf(file)]] : [],
      )
      const flawedOwn = Object.entries(this.#sharing.own).filter(([name]) => this.#flawed.has(name))
      yield* locked(store, clear)
      this.#sharing = {
        ...this.#sharing,
        own: Object.fromEntries([...flawedOwn, ...stamps]) as Sharing["own"],
        machines: machinesOf(this.#files, this.#sharing.machines),
        seen: Files.stillWorthKnowing(this.#seen, this.#files),
        settled: [...counts],
        sent,
        owes: flawedOwn.length > 0 ? "everything" : undefined,
      }
      return uses
    })
  }

  /** Writes the files anew as one, without what has been removed. */
  #replace(files: ReadonlyArray<PlaceFile>, counts: RemovalCounts, onlyIfStale: boolean): Call<void> {
    return Effect.gen(this, function* () {
      const [uses, endings, removed] = [new UseMap(), new Array<Item>(), new Map<string, number>()]
      let isAnyStale = false
      for (const file of files) {
        const segment = yield* this.#sealed.segment(file)
        if (typeof segment === "string") return void this.#flawed.set(file.name, segment)
        const { items, isStale } = sift(segment, counts)
        isAnyStale ||= isStale
        for (const item of items) {
          if (isUse(item)) uses.add(item)
          else endings.push(item)
        }
        for (const [key, count] of segment.header.removed) removed.set(key, counts.get(key) ?? count)
      }
      if (onlyIfStale && !isAnyStale) return
      yield* this.#write(
        [...uses.sorted(), ...endings],
        files.map(({ id }) => id),
        removed,
        counts,
      )
      yield* this.#request.place.remove(files.map(({ name }) => name))
    })
  }

  /** Gives how many uses it has written. */
  #write(
    items: Iterable<Item>,
    covers: Header["covers"],
    removed: RemovalCounts,
    counts: RemovalCounts,
    evenEmpty: boolean = true,
  ): Call<number> {
    return Effect.gen(this, function* () {
      const names = [this.#me.name, ...this.#sharing.retired]
      const header = { names, writtenAt: yield* microsNow, covers, removed: [...removed] }
      let uses = 0
      function* counted(): Generator<Item> {
        for (const item of items) {
          if (isUse(item)) uses++
          yield item
        }
      }
      for (const segment of segmentsOf(counted(), header, counts)) {
        if (evenEmpty || segment.lines.length + removed.size > 0)
          this.#seen.add(yield* this.#sealed.write(this.#me.id, segment))
      }
      return uses
    })
  }

  #isOwn({ machine }: PlaceFile): boolean {
    return Object.values(this.#sharing.identities).some(({ id }) => id === machine)
  }

  #note(changes: Partial<Sharing>): Call<void> {
    const { store, sharing: first } = this.#request
    this.#sharing = { ...this.#sharing, ...changes, seen: [...this.#seen] }
    const isNews =
      this.#seen.size > first.seen.length ||
      this.#sharing.owes !== undefined ||
      !(this.#request.host in first.identities)
    return isNews ? attempt(store.sharing, () => saveSharing(store, this.#sharing)) : Effect.void
  }
}

/** The caller saves the `sharing` that it gives. */
export const exchange = (request: ExchangeRequest): Call<Exchanged> => Effect.suspend(() => new Exchange(request).run())
