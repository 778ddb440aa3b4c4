import * as Effect from "effect/Effect"
import type { File } from "../../core/sync/model/entry.ts"
import type { Owner, SyncOptions } from "../../core/sync/model/options.ts"
import type { PlanInput } from "../../core/sync/model/plan-input.ts"
import { mapOwners, noteOwners } from "../../core/sync/model/shard.ts"
import { ScannedTree } from "../../core/sync/model/scanned-tree.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Accounts } from "../endpoint/interface/messages.ts"
import { Refused } from "../errors.ts"
import type { Side } from "./connect.ts"

type Table = Accounts["users"]

/** A number stays as it is if either machine has no name for it. */
const translator = (here: Table, there: Table): ((id: number) => number) => {
  const byName = new Map(there)
  const byId = new Map(here.map(([name, id]) => [id, byName.get(name) ?? id]))
  return (id) => byId.get(id) ?? id
}

const NAMES_SHOWN = 5

const lacking = (noun: string, here: Table, there: Table): ReadonlyArray<string> => {
  const known = new Set(there.map(([name]) => name))
  return here.filter(([name]) => !known.has(name)).map(([name, id]) => `${noun} ${name} (${id})`)
}

/** At most one notice. Only root gives files away, so to anyone else a name that the destination lacks makes no difference. */
const noticesOf = (here: Accounts, there: Accounts, isRoot: boolean): ReadonlyArray<string> => {
  const failure = here.failure ?? there.failure
  if (failure !== undefined) {
    const side = here.failure === undefined ? "destination" : "source"
    return [`owners keep their numbers, since the ${side}'s machine cannot look up names: ${failure}`]
  }
  const names = [...lacking("user", here.users, there.users), ...lacking("group", here.groups, there.groups)]
  if (!isRoot || names.length === 0) return []
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : ""
  const shown = names.slice(0, NAMES_SHOWN).join(", ") + more
  return [`the destination's machine has no ${shown}, so the number is kept; add the account there, or give --no-owner`]
}

export interface Renumbered {
  readonly tree: ScannedTree
  /** For a file that is looked at after the scan. */
  readonly renumber: (file: File) => File
  readonly notices: ReadonlyArray<string>
}

export const withOwnersByNumber = (tree: ScannedTree): Renumbered => ({
  tree,
  renumber: (file) => file,
  notices: [],
})

/** For some users and groups of the source, the numbers that the destination's machine has for the same names. */
export interface Translation {
  readonly ids: Readonly<Record<"uids" | "gids", ReadonlySet<number>>>
  readonly user: (uid: number) => number
  readonly group: (gid: number) => number
  readonly notices: ReadonlyArray<string>
}

export const BY_NUMBER: Omit<Translation, "ids"> = { user: (uid) => uid, group: (gid) => gid, notices: [] }

export const goesByName = ({ owner, numericIds }: SyncOptions, source: Endpoint, destination: Endpoint): boolean =>
  owner && !numericIds && destination.info.traits.owners && !(source.shortcuts && destination.shortcuts)

export const translate = (
  ids: Translation["ids"],
  source: Endpoint,
  destination: Endpoint,
): Effect.Effect<Translation, EndpointError> =>
  Effect.gen(function* () {
    // Number 0 is the superuser everywhere, under whatever name.
    const keys = (numbers: ReadonlySet<number>): ReadonlyArray<string> =>
      [...numbers].filter((id) => id !== 0).map(String)
    const wanted = { users: keys(ids.uids), groups: keys(ids.gids) }
    if (wanted.users.length + wanted.groups.length === 0) return { ...BY_NUMBER, ids }
    const here = yield* source.accounts(wanted)
    const there = yield* destination.accounts({
      users: here.users.map(([name]) => name),
      groups: here.groups.map(([name]) => name),
    })
    const [user, group] = [translator(here.users, there.users), translator(here.groups, there.groups)]
    return { ids, user, group, notices: noticesOf(here, there, destination.info.account.uid === 0) }
  })

/** The source's entries, with the destination's numbers. What is `known` spares the lookup, if it covers them. */
export const withOwnersByName = (
  tree: ScannedTree,
  source: Endpoint,
  destination: Endpoint,
  known?: Translation,
): Effect.Effect<Renumbered, EndpointError> =>
  Effect.gen(function* () {
    const { root, shards } = tree
    if (!root) return withOwnersByNumber(tree)
    const ids = { uids: new Set([0, root.uid]), gids: new Set([0, root.gid]) }
    for (const shard of shards) noteOwners(shard, ids)
    const covers = (kind: keyof typeof ids): boolean =>
      [...ids[kind]].every((id) => id === 0 || known?.ids[kind].has(id))
    const isCovered = covers("uids") && covers("gids")
    if (isCovered && !known) return withOwnersByNumber(tree)
    const { user, group, notices } = isCovered ? known! : yield* translate(ids, source, destination)
    const mapped = new ScannedTree(
      { ...root, uid: user(root.uid), gid: group(root.gid) },
      shards.map((shard) => mapOwners(shard, user, group)),
    )
    const renumber = (file: File): File => ({ ...file, uid: user(file.uid), gid: group(file.gid) })
    return { tree: mapped, renumber, notices }
  })

/** The numbers that the destination's machine has for the owner and the group of `--chown`. */
export const chosenOwner = (
  { user, group }: Owner,
  { endpoint, root }: Side,
): Effect.Effect<{ owner: PlanInput["owner"]; notices: ReadonlyArray<string> }, EndpointError> =>
  Effect.gen(function* () {
    const names = (key: string | undefined): string[] => (key === undefined || /^\d+$/.test(key) ? [] : [key])
    const { users, groups, failure } = yield* endpoint.accounts({ users: names(user), groups: names(group) })
    const numberOf = (noun: string, key: string | undefined, table: Table) => {
      const id = names(key).length > 0 ? table[0]?.[1] : key && Number(key)
      return key === undefined || typeof id === "number"
        ? Effect.succeed(id as number | undefined)
        : new Refused({
            path: root.label,
            cause: failure ?? `its machine has no ${noun} ${key}`,
            remedy: "correct --chown",
          })
    }
    const [uid, gid] = [yield* numberOf("user", user, users), yield* numberOf("group", group, groups)]
    const { account } = root
    const isAllowed =
      account.uid === 0 || ((uid ?? account.uid) === account.uid && account.groups.includes(gid ?? account.gid))
    const notice =
      "only root may give files to another user, or to a group that it is not in, so --chown is not done in full"
    return { owner: { uid, gid }, notices: isAllowed ? [] : [notice] }
  })
