// Machines go by a random id in the place, and by a name among people.
import type { PlaceFile } from "./files.ts"
import type { Header } from "./segment.ts"

/** By id: its name, and then those of the machines that it has retired. */
export type Machines = Readonly<Record<string, ReadonlyArray<string>>>

export const plainName = (hostname: string): string =>
  hostname
    .split(".")[0]!
    .replace(/[^\w-]+/g, "-")
    .replace(/^-+/, "")
    .slice(0, 40) || "machine"

/** Many machines keep the name that their system came with. */
export const freeName = (wanted: string, machines: Machines): string => {
  const taken = new Set(Object.values(machines).flat())
  let name = wanted
  for (let number = 2; taken.has(name); number++) name = `${wanted}-${number}`
  return name
}

/** Those of the `known` that still have files in the place, with the names that newly read `headers` give. */
export const machinesOf = (
  files: ReadonlyArray<PlaceFile>,
  known: Machines,
  headers: Iterable<readonly [PlaceFile, Header]> = [],
): Machines => {
  const isThere = new Set(files.map(({ machine }) => machine))
  const machines = Object.fromEntries(Object.entries(known).filter(([id]) => isThere.has(id)))
  for (const [{ machine }, { names }] of headers)
    machines[machine] = [...new Set([...names, ...(machines[machine] ?? [])])]
  return machines
}

/** The machines whose files hold the uses of these. */
export const keepersOf = (hosts: ReadonlySet<string>, machines: Machines): ReadonlyArray<string> => [
  ...new Set(Object.values(machines).flatMap((names) => (names.some((name) => hosts.has(name)) ? names[0]! : []))),
]
