import * as Effect from "effect/Effect"
import { mapOwners, noteOwners } from "../../core/sync/shard.ts"
import { Snapshot } from "../../core/sync/snapshot.ts"
import type { Endpoint, EndpointError } from "./endpoint.ts"
import type { Accounts } from "./messages.ts"

type Table = Accounts["users"]

/** A number stays as it is if either machine has no name for it. */
const translator = (here: Table, there: Table): ((id: number) => number) => {
  const byName = new Map(there)
  const byId = new Map(here.map(([name, id]) => [id, byName.get(name) ?? id]))
  return (id) => byId.get(id) ?? id
}

/** The source's snapshot, with the numbers that the destination's machine has for the same names. */
export const withOwnersByName = (
  snapshot: Snapshot,
  source: Endpoint,
  destination: Endpoint,
): Effect.Effect<Snapshot, EndpointError> =>
  Effect.gen(function* () {
    const { root, shards } = snapshot
    if (!root) return snapshot
    const [uids, gids] = [new Set([root.uid]), new Set([root.gid])]
    for (const shard of shards) noteOwners(shard, { uids, gids })
    // Number 0 is the superuser everywhere, under whatever name.
    const keys = (ids: ReadonlySet<number>): ReadonlyArray<string> => [...ids].filter((id) => id !== 0).map(String)
    const wanted = { users: keys(uids), groups: keys(gids) }
    if (wanted.users.length + wanted.groups.length === 0) return snapshot
    const here = yield* source.accounts(wanted)
    const there = yield* destination.accounts({
      users: here.users.map(([name]) => name),
      groups: here.groups.map(([name]) => name),
    })
    const [user, group] = [translator(here.users, there.users), translator(here.groups, there.groups)]
    return new Snapshot(
      { ...root, uid: user(root.uid), gid: group(root.gid) },
      shards.map((shard) => mapOwners(shard, user, group)),
    )
  })
