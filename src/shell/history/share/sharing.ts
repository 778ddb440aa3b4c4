// What a machine remembers between exchanges. It holds no command.
import { existsSync, readFileSync } from "node:fs"
import { hostname } from "node:os"
import type { Moved } from "../../../core/history/share/clocks.ts"
import type { Known } from "../../../core/history/share/files.ts"
import { type Machines, plainName } from "../../../core/history/share/machines.ts"
import { ifThere, makeFolder, replaceLines } from "../files.ts"
import type { Store } from "../layout.ts"
import { asOwnerOf } from "../owner.ts"
import { StoreError } from "../store-error.ts"

const VERSION = 1
const START_AGAIN = "start again with `cmd-history sync PLACE`"

/** Where the history is shared, and how that is reached. */
export interface Where {
  readonly address: string
  /** Of the disk that it was on at first. */
  readonly mountPoint?: string | undefined
  readonly rsh?: ReadonlyArray<string> | undefined
  readonly remoteCommand?: string | undefined
}

export interface Identity {
  readonly id: string
  readonly name: string
}

export interface Sharing extends Known {
  /** Missing after `--off`. */
  readonly where?: Where | undefined
  /** By host name, so that a home folder which is cloned, or mounted on many machines, has one for each. */
  readonly identities: Readonly<Record<string, Identity>>
  readonly machines: Machines
  /** The names of the machines whose uses this one now keeps in the place. */
  readonly retired: ReadonlyArray<string>
  /** The counts of removals that it has told, and that its files obey. */
  readonly settled: ReadonlyArray<readonly [key: string, count: number]>
  /** The records in the spools that have been sent. */
  readonly sent: ReadonlyArray<string>
  /** The place must be given all of this machine's uses, or a file of its own there holds something removed. */
  readonly owes?: "everything" | "erasure" | undefined
  readonly moved: Moved
  /** The latest that the clock has shown at an exchange, in microseconds. */
  readonly latestTime: number
  /** The temporary files that were in the place last time. */
  readonly leftovers: ReadonlyArray<string>
  /** Of the last exchange. The time is in milliseconds since 1970. */
  readonly last?: { readonly at: number; readonly problem?: string | undefined } | undefined
}

const NEVER_SHARED: Sharing = {
  identities: {},
  machines: {},
  retired: [],
  settled: [],
  sent: [],
  seen: [],
  own: {},
  moved: {},
  latestTime: 0,
  leftovers: [],
}

const fileOf = ({ sharing }: Store): string => `${sharing}/state.json`

/** A state that cannot be read is none. Starting to share again makes up for all that it held. */
export const loadSharing = (store: Store): Sharing => {
  const text = ifThere(() => readFileSync(fileOf(store), "utf8"))
  try {
    const { version, ...sharing } = JSON.parse(text ?? "{}") as Sharing & { readonly version?: number }
    if (Number(version) > VERSION)
      throw new StoreError("refused", `${fileOf(store)}: a newer hyla wrote this; upgrade this one`)
    return { ...NEVER_SHARED, ...sharing }
  } catch (error) {
    if (error instanceof StoreError) throw error
    return NEVER_SHARED
  }
}

/** Writes one of the files in the store's folder for sharing. */
export const writeShared = (store: Store, path: string, line: string): void =>
  asOwnerOf(store.folder, () => {
    makeFolder(store.sharing)
    replaceLines(path, [line])
  })

export const saveSharing = (store: Store, sharing: Sharing): void =>
  writeShared(store, fileOf(store), JSON.stringify({ version: VERSION, ...sharing }))

/** What is wrong, if the hooks take the history for shared and its state does not say where. */
export const whyLost = (store: Store, { where }: Sharing): string | undefined =>
  !where && existsSync(store.exchanged) ? `${fileOf(store)}: it is missing or damaged; ${START_AGAIN}` : undefined

export const systemHost = (): string => plainName(hostname())

export const thisHost = (): string => (process.env.HYLA_HOST ? plainName(process.env.HYLA_HOST) : systemHost())

export const ownName = ({ identities }: Sharing, host: string = thisHost()): string => identities[host]?.name ?? host

/** The other machines that have files in the place. */
export const otherNames = (sharing: Sharing): ReadonlyArray<string> =>
  [...new Set(Object.values(sharing.machines).map(([name]) => name!))]
    .filter((name) => name !== ownName(sharing))
    .sort()
