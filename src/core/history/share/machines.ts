// Machines go by a random id in the place, and by a name among people.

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

/** The machines whose files hold the uses of these. */
export const keepersOf = (hosts: ReadonlySet<string>, machines: Machines): ReadonlyArray<string> => [
  ...new Set(Object.values(machines).flatMap((names) => (names.some((name) => hosts.has(name)) ? names[0]! : []))),
]
