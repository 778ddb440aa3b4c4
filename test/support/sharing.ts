// Machines that share a history, in this process: real stores, and a place in memory.
import fs from "node:fs"
import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { KINDS } from "../../src/core/history/kinds.ts"
import { Failed } from "../../src/shell/errors.ts"
import { storeOf } from "../../src/shell/history/layout.ts"
import { HistoryStore } from "../../src/shell/history/service.ts"
import { exchangeNow, startSharing, stopSharing } from "../../src/shell/history/share/share.ts"
import { appendRecords } from "../../src/shell/history/spool.ts"

export const KEY = Buffer.alloc(32, 7)
let ticks = 0

/**
 * `view` may hide a file from a machine or cut it short, as a carrier does; it gets the name and the bytes. After
 * `callsLeft` more changes, each fails.
 */
export const memoryPlace = () => {
  const place = { files: new Map(), times: new Map(), moved: 0, callsLeft: Infinity }
  const changing = (change) =>
    Effect.suspend(() => (place.callsLeft-- > 0 ? Effect.sync(change) : new Failed({ message: "cut off" })))
  place.put = (name, bytes) => (place.files.set(name, bytes), place.times.set(name, ++ticks))
  place.open = (view) => (where) => {
    const shown = (name) => place.files.has(name) && view(name, place.files.get(name))
    const listed = (name) => (shown(name) ? { name, size: shown(name).length, time: place.times.get(name) } : [])
    return Effect.succeed({
      where,
      label: "place",
      list: Effect.sync(() => ({ files: [...place.files.keys()].flatMap(listed), leftovers: [] })),
      read: (name, length) =>
        Effect.sync(() => ((place.moved += length), (shown(name) || undefined)?.subarray(0, length))),
      write: (name, bytes) => changing(() => ((place.moved += bytes.length), place.put(name, bytes))),
      remove: (names) =>
        names.length > 0 ? changing(() => names.forEach((name) => place.files.delete(name))) : Effect.void,
    })
  }
  return place
}

/** `settings.ahead` is how far its clock is, in milliseconds. It may be changed later. */
export const machine = (folder, host, place, settings = {}) => {
  const store = storeOf(KINDS.commands, folder)
  const now = () => Date.now() + (settings.ahead ?? 0)
  const clock = Object.assign(Clock.make(), { unsafeCurrentTimeMillis: now, currentTimeMillis: Effect.sync(now) })
  const run = async (effect) => {
    const exit = await Effect.runPromiseExit(Effect.withClock(effect, clock))
    return Exit.isSuccess(exit) ? exit.value : Promise.reject(Cause.squash(exit.cause))
  }
  const history = (use) =>
    run(Effect.provide(Effect.flatMap(HistoryStore, use), HistoryStore.layer("commands", folder)))
  const sharer = (view = (_, bytes) => bytes) => ({ store, host, open: place.open(view) })
  return {
    store,
    history,
    start: (key = KEY) => run(startSharing(sharer(), { address: "place" }, key)),
    stop: () => run(stopSharing(sharer())),
    exchange: (view) => run(exchangeNow(sharer(view))),
    retire: (name) => run(exchangeNow(sharer(), name)),
    /** As a hook would. Gives the use's id. */
    add: (text, cwd = "") => {
      const id = `${(ticks = Math.max(ticks + 1, Date.now() * 1000)) + (settings.ahead ?? 0) * 1000}-${host}`
      appendRecords(store, [[id, 1, "use", Number.parseInt(id), 1, "", "", cwd, text, id].join("\t")])
      return id
    },
    end: (id, status) => appendRecords(store, [[id, 1, "end", status, 5, id].join("\t")]),
    remove: (...entries) => history((each) => each.remove({ entries })),
    list: (options) => history((each) => each.list(options)),
    texts: async (options) => (await history((each) => each.list(options))).map(({ text }) => text),
    copyTo: (other, name = host) => (fs.cpSync(folder, other, { recursive: true }), machine(other, name, place)),
  }
}
